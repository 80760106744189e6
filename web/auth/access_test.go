package auth_test

import (
	"net/http"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"meterbook/billing"
	"meterbook/billing/tax"
	"meterbook/jobs/notify/mailtest"
	. "meterbook/store/storetest"
	"meterbook/web"
	"meterbook/web/webtest"
)

const newPassword = "a brand new password"

// accessSite has one customer, and mail if it is given a server.
func accessSite(t *testing.T, smtp *mailtest.Server) *webtest.Site {
	t.Parallel()
	s := SQLite(t, "2026-04-01T00:00:00Z")
	s.Customer("acme", "USD", "0")
	return webtest.Serve(s, func(c *web.Config) {
		if smtp != nil {
			c.Mailer = smtp.Mailer(s, c.PublicURL)
		}
	})
}

var oneTimeLink = regexp.MustCompile(`/(invitation|reset|register)/[A-Z2-7]{26}`)

func mailedLink(site *webtest.Site, smtp *mailtest.Server, to string) string {
	site.T.Helper()
	Must(site.Config.Mailer.DeliverLinks(site.Ctx))
	letters := smtp.Letters()
	if len(letters) == 0 || letters[len(letters)-1].To != to {
		site.T.Fatalf("the last letter is not to %s: %+v", to, letters)
	}
	return oneTimeLink.FindString(letters[len(letters)-1].Text)
}

func tryPassword(site *webtest.Site, email, password string) *webtest.Page {
	return site.Visitor().Get("/login").Press("Sign in", "email", email, "password", password)
}

func TestAKeyIsShownOnceAndStopsWhenRevoked(t *testing.T) {
	site := accessSite(t, nil)
	admin, service := site.SignIn(site.Admit("", billing.Owner)), site.Visitor()
	secret := admin.Get("/admin/keys").Press("Create the key", "name", "reports", "scope", "read").Want(http.StatusOK, "Not yet").Find(".secret pre").Text()
	service.Header.Set("Authorization", "Bearer "+secret)
	service.Get("/api/v1/accounts/acme").Want(http.StatusOK)
	list := admin.Get("/admin/keys").Want(http.StatusOK, "reports")
	if strings.Contains(string(list.Body), secret) || strings.Contains(list.Words(), "Not yet") {
		t.Errorf("the list shows the secret, or not its use: %s", list.Words())
	}
	list.Press("Revoke permanently").Want(http.StatusOK, "No keys yet")
	service.Get("/api/v1/accounts/acme").Want(http.StatusUnauthorized)
	admin.Get("/admin/audit?search=REPORTS+revoke").Want(http.StatusOK, "key.revoke", "owner.x@example.com")
	admin.Get("/admin/audit?search=%25").Want(http.StatusOK, "No matching entries")
	admin.Get("/admin/audit?to=2026-03-31").Want(http.StatusOK, "No matching entries")
}

func TestWithoutMailTheInviterPassesTheLinkOn(t *testing.T) {
	site := accessSite(t, nil)
	admin := site.SignIn(site.Admit("", billing.Owner))
	admin.Get("/admin/staff").Press("Remove and sign out").Want(http.StatusUnprocessableEntity, "A team needs at least one owner")
	link := oneTimeLink.FindString(admin.Get("/admin/staff").Press("Invite", "email", "Help@example.com", "role", "support").Want(http.StatusOK, "Invited").Words())
	site.Visitor().Get(link).Want(http.StatusOK, "Your role: Support") // A scanner.
	support := site.Visitor()
	support.Get(link).Press("Accept", "password", "short").Want(http.StatusUnprocessableEntity, "from 10 to 256").
		Press("Accept", "password", newPassword).Want(http.StatusOK, "help@example.com")
	site.Visitor().Get(link).Want(http.StatusNotFound)
	support.Get("/admin/staff").Want(http.StatusForbidden)

	created := admin.Get("/admin/new-customer").Press("Create", "id", "new", "name", "New Ltd", "email", "new@example.com", "currency", "USD", "invite", "on")
	owner := site.Visitor()
	owner.Get(oneTimeLink.FindString(created.Words())).Want(http.StatusOK, "Join New Ltd").Press("Accept", "password", newPassword).Want(http.StatusOK)
	owner.Get("/team").Press("Invite", "email", "new@example.com", "role", "owner").Want(http.StatusUnprocessableEntity, "is already on this team")
	link = oneTimeLink.FindString(owner.Get("/team").Press("Invite", "email", "guest@example.com").Words())
	admin.Get("/admin/customers/new").Want(http.StatusOK, "guest@example.com").Press("Cancel invitation").Want(http.StatusOK, "has been cancelled")
	site.Visitor().Get(link).Want(http.StatusNotFound)
	admin.Get("/admin/audit?search=guest").Want(http.StatusOK, "new@example.com (unconfirmed)")
}

func TestWithMailOnlyTheInviteeSeesTheLink(t *testing.T) {
	smtp := mailtest.Start(t)
	site := accessSite(t, smtp)
	owner := site.SignIn(site.Admit("acme", billing.Owner))
	smtp.Down.Store(true)
	failed := owner.Get("/team").Press("Invite", "email", "guest@example.com").Want(http.StatusUnprocessableEntity, "could not be sent")
	smtp.Down.Store(false)
	if sent := failed.Press("Send again").Want(http.StatusOK, "has been sent"); oneTimeLink.Match(append(sent.Body, failed.Body...)) {
		t.Error("the inviter is shown a link")
	}
	site.Visitor().Get(mailedLink(site, smtp, "guest@example.com")).Press("Accept", "password", newPassword).Want(http.StatusOK, "guest@example.com")
}

func TestAResetLooksTheSameForEveryAddress(t *testing.T) {
	smtp := mailtest.Start(t)
	site := accessSite(t, smtp)
	email := string(site.Admit("acme", billing.Owner))
	before := site.SignIn(billing.Email(email))
	ask := func(address string) *webtest.Page {
		return site.Visitor().Get("/login").Follow("Forgot").Press("Send the link", "email", address)
	}
	for _, status := range []int{200, 200, 200, 429} {
		site.Want("the answer for a stranger", ask("stranger@example.com").Want(status).Words(), ask(email).Want(status).Words())
	}
	site.Want("letters sent while someone waited", len(smtp.Letters()), "0")
	link := mailedLink(site, smtp, email)
	site.Want("letters", len(smtp.Letters()), "3")
	site.Visitor().Get(link).Want(http.StatusOK) // A scanner.
	site.Visitor().Get(link).Press("Set the password", "password", newPassword).Want(http.StatusOK, "Sign out")
	for _, l := range smtp.Letters() {
		site.Visitor().Get(oneTimeLink.FindString(l.Text)).Want(http.StatusNotFound)
	}
	site.Want("the sign-in from before", before.Get("/").Path, "/login")
	site.Want("an old password and a stranger's", tryPassword(site, email, webtest.Password).Want(422).Words(), tryPassword(site, "stranger@example.com", newPassword).Want(422).Words())
}

func TestRegistrationNeedsTheOptionAndTheMailbox(t *testing.T) {
	smtp := mailtest.Start(t)
	site := accessSite(t, smtp)
	site.Publish("starter")
	site.Visitor().Get("/register").Want(http.StatusNotFound)
	known := site.Admit("", billing.Owner)
	site.SignIn(known).Get("/admin/sign-in").Press("Save", "open", "on").Want(http.StatusOK, "Saved.")
	ask := func(address string) *webtest.Page {
		return site.Visitor().Get("/login").Follow("Create an account").Press("Send the link", "email", address)
	}
	answer := ask(string(known)).Want(http.StatusOK).Words()
	site.Want("what a known address is sent", mailedLink(site, smtp, string(known))[:7], "/reset/")
	site.Want("the answer for a new address", ask("new@example.com").Words(), answer)
	link := mailedLink(site, smtp, "new@example.com")
	site.Visitor().Get(link).Press("Create the account", "name", "New Ltd", "password", newPassword, "currency", "CHF").Want(422, "Currency is not used")
	site.Visitor().Get(link).Press("Create the account", "name", "New Ltd", "password", newPassword).Want(http.StatusOK, "New Ltd")
	site.Visitor().Get(link).Want(http.StatusNotFound)
	tryPassword(site, "new@example.com", newPassword).Want(http.StatusOK, "New Ltd")
	for _, status := range []int{200, 200, 429} {
		ask("new@example.com").Want(status)
	}
}

func TestWithTaxRulesRegistrationAsksForTheCountry(t *testing.T) {
	smtp := mailtest.Start(t)
	site := accessSite(t, smtp)
	site.Publish("starter")
	site.OK(site.Store.SetRegistration(site.Ctx, true))
	Must(site.Store.EditTaxRules(site.Ctx, func(tax.Rules) (tax.Rules, error) {
		return tax.Rules{{Countries: []billing.Country{"FR"}, TaxID: tax.WithID, Category: billing.TaxReverseCharge}}, nil
	}))
	site.Visitor().Get("/register").Press("Send the link", "email", "new@example.com")
	v := site.Visitor()
	v.Get(mailedLink(site, smtp, "new@example.com")).
		Press("Create the account", "name", "New SA", "password", newPassword, "tax_id", "FR1").Want(422, "Country is missing").
		Press("Create the account", "password", newPassword, "country", "FR").Want(http.StatusOK, "New SA")
	v.Get("/settings").Want(http.StatusOK, "Tax rate Reverse charge")
}

func TestChangingAPasswordEndsTheOtherSignIns(t *testing.T) {
	site := accessSite(t, nil)
	email := site.Admit("acme", billing.Owner)
	here, there := site.SignIn(email), site.SignIn(email)
	here.Get("/security").Press("Set the password", "current", "a wrong guess", "password", newPassword).Want(422, "Current password is incorrect").
		Press("Set the password", "current", webtest.Password, "password", newPassword).Want(http.StatusOK, "Your password has been set")
	site.Want("the other browser", there.Get("/").Path, "/login")
	tryPassword(site, string(email), newPassword).Want(http.StatusOK, "Sign out")
}

func TestTwoStepCodesWorkOnceAndAreThrottled(t *testing.T) {
	site := accessSite(t, nil)
	email := site.Admit("", billing.Owner)
	user := site.SignIn(email)
	form := user.Get("/security").Follow("Set it up")
	secret := form.Find("main pre").Text()
	first, next := Must(totp.GenerateCode(secret, time.Now())), Must(totp.GenerateCode(secret, time.Now().Add(30*time.Second)))
	recovery := strings.Fields(form.Press("Turn on", "current", webtest.Password, "code", "wrong").Want(422, secret).
		Press("Turn on", "current", webtest.Password, "code", first).Want(http.StatusOK).Find("main pre").Text())
	try := func(code string) *webtest.Page {
		return tryPassword(site, string(email), webtest.Password).Want(http.StatusOK, "Two-step").Press("Verify", "code", code)
	}
	half := site.Visitor()
	half.Header.Set("Cookie", "meterbook_session="+tryPassword(site, string(email), webtest.Password).Find("[name=token]").AttrOr("value", ""))
	site.Want("half a sign-in", half.Get("/").Path, "/login")
	try(first).Want(422, "has already been used").Press("Verify", "code", next).Want(http.StatusOK, "Sign out")
	try(next).Want(422)
	try(strings.ToUpper(recovery[0])).Want(http.StatusOK, "Sign out")
	try(recovery[0]).Want(422)
	fresh := strings.Fields(user.Get("/security").Want(http.StatusOK, "9 recovery codes").Follow("Manage").
		Press("Generate new", "current", webtest.Password, "code", recovery[1]).Want(http.StatusOK).Find("main pre").Text())
	try(recovery[2]).Want(422).Press("Verify", "code", "000").Want(422).Press("Verify", "code", fresh[0]).Want(http.StatusTooManyRequests)
	site.OK(site.Exec(`UPDATE throttles SET ends_at = 1`))
	user.Get("/security/two-step").Press("Turn off", "current", webtest.Password, "code", fresh[0]).Want(http.StatusOK, "is off")
	site.SignIn(email)
}
