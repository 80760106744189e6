package auth_test

import (
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"meterbook/billing"
	"meterbook/jobs/notify/mailtest"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

const kim = "kim@example.com"

// kimsSite has Kim, an owner of acme, and the account Globex.
func kimsSite(t *testing.T, smtp *mailtest.Server) *webtest.Site {
	site := accessSite(t, smtp)
	Must(site.Store.CreateAccount(site.Ctx, accounting.NewAccount{ID: "globex", Name: "Globex", Email: "globex@example.com", Currency: "USD"}))
	Must(site.Store.AddUser(site.Ctx, billing.User{Account: "acme", Email: kim, Role: billing.Owner}, webtest.Password))
	return site
}

func lastLetter(site *webtest.Site, smtp *mailtest.Server, to string) mailtest.Letter {
	site.T.Helper()
	Must(site.Config.Mailer.Deliver(site.Ctx))
	mailedLink(site, smtp, to)
	return smtp.Letters()[len(smtp.Letters())-1]
}

func pathIn(site *webtest.Site, l mailtest.Letter) string {
	return regexp.MustCompile(regexp.QuoteMeta(site.URL) + `(\S+)`).FindStringSubmatch(l.Text)[1]
}

func currentAccount(p *webtest.Page) string { return p.Find("[name=for_account]").AttrOr("value", "") }

func TestAnInvitationIsAcceptedWithTheSignInThatTheAddressHas(t *testing.T) {
	smtp := mailtest.Start(t)
	site := kimsSite(t, smtp)
	site.SignIn(site.Admit("globex", billing.Owner)).Get("/team").Press("Invite", "email", kim, "role", "viewer")
	v := site.Visitor()
	home := v.Get(mailedLink(site, smtp, kim)).Want(http.StatusOK, "the sign-in that you have").
		Press("Accept", "password", newPassword).Want(422, "Password is incorrect").
		Press("Accept", "password", webtest.Password).Want(http.StatusOK, "Switch account")
	site.Want("the account", currentAccount(home), "globex")
	v.Get("/new-resource").Want(http.StatusForbidden)
	site.Want("after switching", currentAccount(home.Press("acme").Want(http.StatusOK, "You have switched")), "acme")
	v.Get("/new-resource").Want(http.StatusOK)

	site.Visitor().Get("/reset").Press("Send the link", "email", kim)
	site.Want("a reset names both", strings.Contains(lastLetter(site, smtp, kim).Text, "Account: acme, Globex"), "true")
}

func TestWithoutMailAnInviteeSignsInToAccept(t *testing.T) {
	site := kimsSite(t, nil)
	owner := site.SignIn(site.Admit("globex", billing.Owner))
	invite := func(email string) string {
		return oneTimeLink.FindString(owner.Get("/team").Press("Invite", "email", email).Words())
	}
	link := invite(kim)
	site.Want("what the inviter can see", site.Visitor().Get(link).Words(), site.Visitor().Get(invite("nobody@example.com")).Words())
	v := site.Visitor()
	v.Get(link).Follow("Use that sign-in").Press("Sign in", "email", kim, "password", webtest.Password).
		Press("Accept").Want(http.StatusOK, "You have joined")
	v.Get("/accounts").Want(http.StatusOK, "Owner · acme", "Viewer · globex", "ask one of its owners")
	v.Get("/security").Want(http.StatusOK, "cannot confirm a new address")
}

func TestAMailOpensItsOwnAccountOrNone(t *testing.T) {
	smtp := mailtest.Start(t)
	site := kimsSite(t, smtp)
	Must(site.Store.CreateAccount(site.Ctx, accounting.NewAccount{ID: "k&m/2", Name: "Kim's Shop", Email: kim, Currency: "USD"}))
	site.Publish("starter")
	site.Resource("app", "k&m/2", "api", "")
	Must(site.Store.HoldResource(site.Ctx, "app", true))
	letter := lastLetter(site, smtp, kim)
	site.Want("it names the account", strings.Contains(letter.Text, "Account: Kim's Shop"), "true")

	v := site.SignIn(kim)
	v.Get(pathIn(site, letter)).Want(http.StatusNotFound, "This is for another account").Follow("All your accounts").
		Press("E-mail me a link").Want(http.StatusOK, "Check your e-mail")
	v.Get(mailedLink(site, smtp, kim)).Press("Accept").Press("acme")
	shown := site.Visitor().Get(pathIn(site, letter)).Press("Sign in", "email", kim, "password", webtest.Password)
	site.Want("where it leads", currentAccount(shown.Want(http.StatusOK, "app"))+" "+shown.Path, "k&m/2 /resources")
}

func TestASignedInUserRegistersAFurtherAccount(t *testing.T) {
	site := kimsSite(t, mailtest.Start(t))
	site.Publish("starter")
	v := site.SignIn(kim)
	v.Header.Set("Sec-Fetch-Site", "same-origin")
	v.Post("/accounts/new", url.Values{"name": {"Shop"}, "currency": {"USD"}}).Want(http.StatusNotFound)
	site.OK(site.Store.SetRegistration(site.Ctx, true))
	form := v.Get("/register")
	for range 2 { // A double click.
		form.Press("Create the account", "name", "Shop").Want(http.StatusOK, "you are now in it")
	}
	site.Want("the accounts", v.Get("/accounts").Want(http.StatusOK, "Shop Owner").Find(".membership").Length(), "2")
	site.OK(site.Exec(`UPDATE users SET proved = FALSE`))
	v.Post("/accounts/new", url.Values{"name": {"Shop"}, "currency": {"USD"}}).Want(422, "whose address is confirmed")
}

func TestChangingAnAddressNeedsThePasswordAndTheMailbox(t *testing.T) {
	smtp := mailtest.Start(t)
	site := kimsSite(t, smtp)
	here, there := site.SignIn(kim), site.SignIn(kim)
	ask := func(address, password string) *webtest.Page {
		return here.Get("/security").Follow("Change your e-mail").Press("Send the link", "email", address, "current", password)
	}
	ask("new@example.com", "a wrong guess").Want(422, "Current password is incorrect")
	known := ask(string(site.Admit("globex", billing.Owner)), webtest.Password).Words()
	site.Want("the answer for a new address", ask("new@example.com", webtest.Password).Want(http.StatusOK, "sent a link").Words(), known)
	link := pathIn(site, lastLetter(site, smtp, "new@example.com"))
	site.Visitor().Get(link).Press("Sign in", "email", kim, "password", webtest.Password).Press("Confirm the address").
		Want(http.StatusOK, "How you sign in as new@example.com")
	site.Want("the other browser", there.Get("/").Path, "/login")
	site.Want("the old address is told", strings.Contains(lastLetter(site, smtp, kim).Text, "to new@example.com"), "true")
}

func TestWithoutAPasswordAFreshSignInChangesTheAddress(t *testing.T) {
	smtp := mailtest.Start(t)
	site := kimsSite(t, smtp)
	p := startProvider(site)
	site.SignIn(kim).Get("/team").Press("Invite", "email", "lee@example.com")
	v, lee := site.Visitor(), idClaims{"sub": "lee", "email": "lee@example.com"}
	v.Get(p.answer(site, v.Get(mailedLink(site, smtp, "lee@example.com")), lee))
	site.OK(site.Exec(`UPDATE tokens SET expires_at = expires_at - 601000000`)) // Ten minutes pass.
	stale := v.Get("/security/address").Press("Send the link", "email", "new@example.com").Want(422, "Sign in again, then")
	v.Get(p.answer(site, stale.Follow("Sign in again"), lee)).Press("Send the link", "email", "new@example.com")
	v.Get(pathIn(site, lastLetter(site, smtp, "new@example.com"))).Press("Confirm the address")
	p.visit(site, "/login", lee).Want(http.StatusOK, "new@example.com")
}

func TestTheStaffResetACustomersTwoStepSignIn(t *testing.T) {
	smtp := mailtest.Start(t)
	site := kimsSite(t, smtp)
	v := site.SignIn(kim)
	form := v.Get("/security/two-step")
	form.Press("Turn on", "current", webtest.Password, "code", Must(totp.GenerateCode(form.Find("main pre").Text(), time.Now())))
	staff := site.SignIn(site.Admit("", billing.Billing))
	staff.Get("/admin/customers/acme/users").Press("Turn it off and sign out").Want(http.StatusOK, "has been turned off")
	staff.Get("/admin/audit?search=user.reset_two_step").Want(http.StatusOK, "billing.x@example.com", kim)
	site.Want("the session", v.Get("/").Path, "/login")
	site.Want("the mail", lastLetter(site, smtp, kim).Subject, "Two-step sign-in was reset")
	site.SignIn(kim)
}

func TestAPortalLinkNamesWhoActsAndLeadsBack(t *testing.T) {
	site := kimsSite(t, nil)
	const back = "https://app.example.com/billing?tab=a;b&c=%20"
	newLink := linkMaker(site)
	body := `{"email": "Lee@example.com", "next": "/team?x=1", "return_url": "` + back + `"}`
	v := site.Visitor()
	team := v.Get(newLink(body)).Want(http.StatusOK, "lee@example.com Signed in with a link", "Back to app.example.com")
	site.Want("the page and the way back", team.Path+" "+team.Find("a.return").AttrOr("href", ""), "/team?x=1 "+back)
	team.Press("Invite", "email", "guest@example.com").Want(http.StatusOK)
	site.SignIn(site.Admit("", billing.Owner)).Get("/admin/audit?search=guest").Want(http.StatusOK, "lee@example.com (portal link ")
	v.Get("/team").Press("中文").Want(http.StatusOK, "通过链接登录").Press("English")
	site.Want("the owner's language", Must(site.Store.Team(site.Ctx, "acme")).Users[0].Language, "")
	site.Want("after signing out", team.Press("Sign out").Header.Get("Refresh"), "0; url="+back)
	site.Want("a later visit", v.Get("/").Path, "/login")

	v.Get(newLink(body))
	site.OK(site.Exec(`UPDATE tokens SET expires_at = 1`))
	site.Want("after the session's end", v.Get("/bills").Header.Get("Refresh"), "0; url="+back)
	v.Get(newLink(body))
	site.Want("after a link without one", v.Get(newLink("")).Press("Sign out").Path, "/login")
}
