package auth_test

import (
	"net/http"
	"net/url"
	"testing"

	"meterbook/billing"
	"meterbook/jobs/notify/mailtest"
)

func TestMailedLinksLeadOnToWhereTheVisitorWasGoing(t *testing.T) {
	smtp := mailtest.Start(t)
	site := accessSite(t, smtp)
	site.Publish("maxcompute-cn", "starter")
	site.OK(site.Store.SetRegistration(site.Ctx, true))
	ask := func(address, next string) string {
		site.Visitor().Get("/login?next="+url.QueryEscape(next)).Follow("Create an account").Press("Send the link", "email", address)
		return mailedLink(site, smtp, address)
	}
	const next = "/resources?product=api"
	form := site.Visitor().Get(ask("new@example.com", next)) // Each visitor is another browser.
	landed := form.Press("Create the account", "name", "New Ltd", "password", "short").Want(422).
		Press("Create the account", "name", "New Ltd", "password", newPassword).Want(http.StatusOK, "$0.00")
	site.Want("after registering", landed.Path, next)

	known := string(site.Admit("acme", billing.Owner))
	site.Want("after a reset", site.Visitor().Get(ask(known, next)).Press("Set the password", "password", newPassword).Path, next)

	form = site.Visitor().Get(ask("third@example.com", ""))
	site.Want("after naming another site",
		form.Press("Create the account", "name", "Third", "password", newPassword, "next", "//example.com/").Path, "/")
}

func TestRegisteringThroughTheProviderLeadsOn(t *testing.T) {
	site := accessSite(t, nil)
	p := startProvider(site)
	site.Publish("starter")
	site.OK(site.Store.SetRegistration(site.Ctx, true))
	claims := idClaims{"sub": "n", "email": "new@example.com", "email_verified": "true"}
	landed := p.visit(site, "/login?next=/resources", claims).Press("Create the account", "name", "New Ltd")
	site.Want("after registering", landed.Path, "/resources")
}
