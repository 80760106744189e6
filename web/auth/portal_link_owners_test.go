package auth_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/jobs/notify/mailtest"
	"meterbook/store/auth"
	. "meterbook/store/storetest"
	"meterbook/store/system"
	"meterbook/web/webtest"
)

func TestAPortalLinkChangesNoOwner(t *testing.T) {
	site := accessSite(t, nil)
	add := func(email billing.Email, role billing.Role) string {
		u := Must(site.Store.AddUser(site.Ctx, billing.User{Account: "acme", Email: email, Role: role}, webtest.Password))
		return fmt.Sprint("/team/", u.ID)
	}
	owner := add("acme@example.com", billing.Owner)
	add("second@example.com", billing.Owner)
	viewer := add("reader@example.com", billing.Viewer)
	_, _, err := site.Store.Invite(site.Ctx, auth.Invitation{Account: "acme", Email: "next@example.com", Role: billing.Owner})
	site.OK(err)
	cancel := fmt.Sprintf("/team/invitations/%d/cancel", Must(site.Store.Team(site.Ctx, "acme")).Invitations[0].ID)

	v := byLink(site, linkMaker(site)(""))
	refused := func(path string, form url.Values) {
		t.Helper()
		v.Post(path, form).Want(http.StatusUnprocessableEntity, "sign in as an owner, or ask support")
	}
	refused("/team", url.Values{"email": {"me@example.com"}, "role": {"owner"}})
	refused("/team", url.Values{"email": {"next@example.com"}, "role": {"viewer"}})
	refused(cancel, url.Values{})
	refused(viewer+"/role", url.Values{"role": {"owner"}})
	refused(owner+"/role", url.Values{"role": {"viewer"}})
	refused(owner+"/remove", url.Values{})
	v.Post(viewer+"/remove", url.Values{}).Want(http.StatusOK, "has been removed")
}

func TestAPortalLinkMovesNoOwnerAndTheOldAddressHearsOfAChange(t *testing.T) {
	smtp := mailtest.Start(t)
	site := accessSite(t, smtp)
	site.OK(site.Store.RegisterServer(site.Ctx, system.ServerConfig{Mail: true}))
	newLink := linkMaker(site)
	details := url.Values{"name": {"Acme"}, "email": {"me@example.com"}}
	byLink(site, newLink("")).Post("/settings/details", details).
		Want(http.StatusUnprocessableEntity, "cannot be changed through a portal link")
	site.Want("the owner", Must(site.Store.Team(site.Ctx, "acme")).Users[0].Email, "acme@example.com")

	Must(site.Store.EditAccount(site.Ctx, "acme", func(a *billing.Account) { a.Email = "right@example.com" }))
	Must(site.Store.AddUser(site.Ctx, billing.User{Account: "acme", Email: "right@example.com", Role: billing.Owner}, webtest.Password))
	byLink(site, newLink("")).Post("/settings/details", details).Want(http.StatusOK)
	site.Want("an owner who signs in", Must(site.Store.Team(site.Ctx, "acme")).Users[0].Email, "right@example.com")

	var mailed []string
	for _, d := range Must(site.Store.Deliveries(site.Ctx, "", billing.Paging{})).Items {
		mailed = append(mailed, d.Address)
	}
	site.Want("only the customer's change is mailed", mailed, "[right@example.com]")
	Must(site.Config.Mailer.Deliver(site.Ctx))
	site.Want("it names the new address", strings.Contains(smtp.Letters()[0].Text, "changed to me@example.com"), "true")
}
