package web_test

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/store/auth"
	"meterbook/web/internal/fixture"
	"meterbook/web/webtest"
)

// ownerOfBoth returns the address of a user who owns both of twoCustomers, and is in other.
func ownerOfBoth(site *webtest.Site) billing.Email {
	email := site.Admit("acme", billing.Owner)
	_, link, err := site.Store.Invite(site.Ctx, auth.Invitation{Account: "other", Email: email, Role: billing.Owner})
	site.OK(err)
	site.SignIn(email).Get("/invitation/" + string(link)).Press("Accept").Want(http.StatusOK)
	return email
}

// Whatever a user of both is shown under other, a user of other alone is shown too.
func TestAUserOfTwoAccountsSeesNothingOfOneUnderTheOther(t *testing.T) {
	t.Parallel()
	site := webtest.Serve(twoCustomers(t))
	both, single := site.SignIn(ownerOfBoth(site)), site.SignIn(site.Admit("other", billing.Owner))
	content := func(p *webtest.Page) string {
		if !p.IsHTML() {
			return fmt.Sprint(p.Status, string(p.Body))
		}
		return fmt.Sprint(p.Status, p.Find("main").Text())
	}
	walked := 0
	for _, r := range site.Echo.Routes() {
		if !strings.HasPrefix(r.Name, "customer ") || r.Method != http.MethodGet || r.Path == "/accounts" {
			continue
		}
		walked++
		for _, id := range []string{site.Bills("acme")[0].ID.String(), "1", "O-000001", "project", "reserved"} {
			path := pathParameter.ReplaceAllString(r.Path, id) + "?account=acme"
			got, want := content(both.Get(path)), content(single.Get(path))
			if r.Path == "/team" { // It says which row is the reader's.
				got, want = strings.Replace(got, "You · ", "", 1), strings.Replace(want, "You · ", "", 1)
			}
			if got != want {
				t.Errorf("%s shows\n%.600s\nand to a user of one account\n%.600s", path, got, want)
			}
			if !pathParameter.MatchString(r.Path) {
				break
			}
		}
	}
	if walked < 30 {
		t.Errorf("only %d routes were walked", walked)
	}
}

func TestAFormForOneAccountNeverActsOnAnother(t *testing.T) {
	t.Parallel()
	site := webtest.Serve(twoCustomers(t))
	v := site.SignIn(ownerOfBoth(site))
	v.Header.Set("Sec-Fetch-Site", "same-origin")
	tab := v.Get("/settings?for_account=acme")
	v.Get("/accounts").Press("Open").Want(http.StatusOK, "You have switched")
	site.Unchanged(func() {
		tab.Press("Save").Want(http.StatusConflict, "You are in other", "Switch to acme")
		for _, r := range site.Echo.Routes() {
			if !strings.HasPrefix(r.Name, "customer ") || strings.HasPrefix(r.Path, "/accounts/") {
				continue
			}
			path := pathParameter.ReplaceAllString(r.Path, "none")
			if r.Method == http.MethodPost {
				v.Post(path, url.Values{"for_account": {"acme"}}).Want(http.StatusConflict, "Nothing was changed")
				v.Post(path, nil).Want(http.StatusConflict, "Nothing was changed")
			}
			v.Header.Set("HX-Request", "true")
			v.Header.Set("Meterbook-Account", "acme")
			v.Do(r.Method, path, echo.MIMEApplicationForm, nil).Want(http.StatusConflict, "Nothing was changed")
			v.Header.Del("HX-Request")
			v.Header.Del("Meterbook-Account")
		}
	})
}

// A live preview must not put a form for the new account into a page of the old one.
func TestALivePreviewNoticesASwitchInAnotherTab(t *testing.T) {
	t.Parallel()
	site := webtest.Serve(twoCustomers(t))
	b := site.Browser()
	b.SignIn(ownerOfBoth(site))
	for _, path := range []string{"/accounts", "/security"} {
		b.Open(path)
		site.Want("flaws of "+path, b.Audit(375, false), "[]")
	}
	b.Open("/buy?product=maxcompute")
	site.OK(site.Exec(`UPDATE tokens SET user_id = (SELECT sign_in_id FROM users WHERE id = tokens.user_id)`))
	b.Type("units", "20")
	b.Sees("This is for another account", "Switch to other")
}

func TestStripeLeadsBackToTheAccountThatPaid(t *testing.T) {
	site, fake := fixture.StripeSite(t)
	fixture.ConnectStripe(site)
	site.Customer("other", "USD", "0")
	v := site.SignIn(ownerOfBoth(site))
	back := fake.Pay(fixture.CheckoutURL(v.Get("/top-up").Press("Continue to Stripe", "pay", "100")))
	v.Get("/?for_account=acme")
	v.Get(strings.TrimPrefix(back, site.URL)).Want(http.StatusOK, "You are in other", "added to your balance")
	site.WantBalance("other", "100")
}

func TestACheckoutOrdersForTheAccountThatItShowed(t *testing.T) {
	site, fake := fixture.StripeSite(t)
	fixture.ConnectStripe(site)
	site.Publish("saas")
	site.Customer("other", "USD", "5")
	v := site.SignIn(ownerOfBoth(site))
	form := v.Get("/checkout?product=saas&plan=pro")
	back := fake.Pay(fixture.CheckoutURL(form.Press("Pay $15.00 by card")))
	v.Get("/?for_account=acme")
	form.Press("Pay $15.00 by card").Want(http.StatusConflict, "Nothing was changed")
	v.Get(strings.TrimPrefix(back, site.URL)).Want(http.StatusOK, "You are in other", "You are on Pro")
	site.WantBalance("other", "0")
}
