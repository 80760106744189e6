package auth_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/jobs/notify/mailtest"
	. "meterbook/store/storetest"
	"meterbook/store/system"
	"meterbook/web/webtest"
)

// linkMaker returns a function that asks the API for the path of a portal link to acme.
func linkMaker(site *webtest.Site) func(body string) string {
	service := site.Visitor()
	service.Header.Set("Authorization", "Bearer "+string(Must(site.Store.CreateKey(site.Ctx, "app", billing.FullScope))))
	return func(body string) string {
		var link struct{ URL string }
		answer := service.Do(http.MethodPost, "/api/v1/accounts/acme/portal-links", "application/json", strings.NewReader(body))
		site.OK(json.Unmarshal(answer.Want(http.StatusOK).Body, &link))
		return strings.TrimPrefix(link.URL, site.URL)
	}
}

func byLink(site *webtest.Site, path string) *webtest.Visitor {
	v := site.Visitor()
	v.Header.Set("Sec-Fetch-Site", "same-origin")
	v.Get(path).Want(http.StatusOK, "Signed in with a link")
	return v
}

func TestAPortalLinkSetsNoCredentials(t *testing.T) {
	site := accessSite(t, nil)
	newLink := linkMaker(site)
	v := byLink(site, newLink(""))
	site.Want("password fields", v.Get("/security").Want(http.StatusOK, "A link cannot set a password").Find("[type=password]").Length(), "0")
	const refusal = "A portal link cannot change sign-in settings"
	v.Post("/security/password", url.Values{"password": {newPassword}}).Want(http.StatusUnprocessableEntity, refusal)
	v.Get("/team").Press("Invite", "email", "acme@example.com", "role", "owner").Want(http.StatusUnprocessableEntity, "ask support")
	site.Want("the owner signs in", Must(site.Store.Team(site.Ctx, "acme")).Users[0].SignsIn(), "false")

	// Nor with the owner's password, which would skip their second step.
	Must(site.Store.AddUser(site.Ctx, billing.User{Account: "acme", Email: "acme@example.com", Role: billing.Owner}, webtest.Password))
	byLink(site, newLink("{}")).Post("/security/password", url.Values{"current": {webtest.Password}, "password": {newPassword}}).
		Want(http.StatusUnprocessableEntity, refusal)
}

func TestAPortalLinkIsAuditedAsItself(t *testing.T) {
	site := accessSite(t, nil)
	byLink(site, linkMaker(site)("")).Get("/team").Press("Invite", "email", "guest@example.com").Want(http.StatusOK)
	var lines []string
	for _, d := range Must(site.Store.Audit(site.Ctx, system.AuditFilter{Account: "acme"}, billing.Paging{})).Items[1:] {
		lines = append(lines, fmt.Sprint(d.Actor, ": ", d.Action, " ", d.Subject))
	}
	log := strings.Join(lines, "; ")
	name := regexp.MustCompile(`portal link \w{8}`).FindString(log)
	site.Want("the audit log", strings.ReplaceAll(log, name, "LINK"),
		"key app: portal_link.create LINK; LINK: portal_link.use LINK; LINK: user.invite guest@example.com")
}

func TestAViewersPortalLinkOnlySees(t *testing.T) {
	site := accessSite(t, nil)
	v := byLink(site, linkMaker(site)(`{"role": "viewer"}`))
	site.Unchanged(func() {
		v.Get("/bills").Want(http.StatusOK)
		v.Get("/new-resource").Want(http.StatusForbidden)
		v.Post("/team", url.Values{"email": {"me@example.com"}, "role": {"owner"}}).Want(http.StatusForbidden)
		v.Post("/settings/preferences", url.Values{"zone": {"Asia/Tokyo"}}).Want(http.StatusUnprocessableEntity, "cannot save preferences")
		v.Post("/language", url.Values{"language": {"zh"}}).Want(http.StatusOK, "通过链接登录")
	})
}

func TestPortalLinksEndWithTheirKey(t *testing.T) {
	site := accessSite(t, nil)
	newLink := linkMaker(site)
	v, unused := byLink(site, newLink("")), newLink("")
	site.OK(site.Store.RevokeKey(site.Ctx, Must(site.Store.Keys(site.Ctx, false, billing.Paging{})).Items[0].ID))
	site.Want("the session", v.Get("/").Path, "/login")
	site.Visitor().Get(unused).Want(http.StatusNotFound)
}

func TestTheOwnerOfTheAddressSetsThePasswordAndHearsOfChanges(t *testing.T) {
	smtp := mailtest.Start(t)
	site := accessSite(t, smtp)
	site.OK(site.Store.RegisterServer(site.Ctx, system.ServerConfig{Mail: true}))
	v := byLink(site, linkMaker(site)(""))
	v.Get("/security").Follow("Request a link").Press("Send the link", "email", "acme@example.com")
	v.Get(mailedLink(site, smtp, "acme@example.com")).Press("Set the password", "password", webtest.Password).Want(http.StatusOK, "acme@example.com")
	v.Get("/security").Press("Set the password", "current", webtest.Password, "password", newPassword).Want(http.StatusOK)
	Must(site.Config.Mailer.Deliver(site.Ctx))
	letters := smtp.Letters()
	site.Want("letters", len(letters), "2")
	site.Want("the second tells of the change", strings.Contains(letters[1].Text, "The password of acme@example.com was changed on 1 April 2026"), "true")
}
