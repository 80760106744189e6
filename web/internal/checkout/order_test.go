package checkout_test

import (
	"net/http"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/coupon"
	"meterbook/billing/exact"
	"meterbook/billing/tax"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

func TestTheTotalHasTheCouponAndTheCountrysTax(t *testing.T) {
	s := newShop(t)
	owner := s.customer("100")
	Must(s.Store.CreateCoupon(s.Ctx, coupon.Coupon{Code: "HALF", Offer: coupon.Offer{Percent: exact.Int(50), Months: 3}}))
	Must(s.Store.EditTaxRules(s.Ctx, func(tax.Rules) (tax.Rules, error) {
		return tax.Rules{{Countries: []billing.Country{"DE"}, Rate: exact.Int(19)}}, nil
	}))
	form := owner.Get(pro).Press("Apply", "code", "nope").Want(ok, "Coupon code does not match any coupon", "Total $20.00").
		Press("Apply", "code", "half").Want(ok, "50% off for 3 months", "Total $10.00")
	form.Press("Pay").Want(http.StatusUnprocessableEntity, "Country is missing")
	form.Press("Pay", "country", "DE").Want(http.StatusConflict, "Tax 19% $1.90", "Total $11.90").Press("Pay $11.90").Want(ok, "You are on Pro")
	s.WantBalance("acme", "88.1")
	s.Want("the country", s.Account("acme").Country, "DE")
}

func TestGuessingCouponsIsThrottled(t *testing.T) {
	owner := newShop(t).customer("0")
	for range 10 {
		owner.Get(pro+"&code=guess").Want(ok, "does not match")
	}
	owner.Get(pro+"&code=guess").Want(ok, "Too many attempts", "Pay $20.00")
}

func TestAnAccountOnTermsBuysOnAccount(t *testing.T) {
	s := newShop(t)
	owner := s.customer("5")
	Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.PaymentDays = 30 }))
	owner.Get(pro).Want(ok, "−$15.00", "Due today $0.00").Press("Order on account").Want(ok, "You are on Pro")
	s.WantBalance("acme", "-15")
}

func TestATrialThatHasLapsedIsRenewedAndNotBoughtAgain(t *testing.T) {
	s := newShop(t)
	owner := s.customer("0")
	owner.Get("/pricing/saas").Follow("Try Pro free").Want(ok, "It is free until 15 April 2026").
		Press("Start the trial", "auto", "off").Want(ok, "Your Pro trial has started")
	s.Advance("2026-04-16T00:00:00Z")
	s.wantPlans("pro | free")
	leaving := owner.Get("/pricing/saas").Follow("Switch to Team").Press("Pay $36.00 by card")
	owner.Get(s.pay(leaving)).Want(ok, "You are on Team", "16 May 2026", "renews automatically")
	s.wantPlans("team | team")
}

func TestCancellingUndoingAndSchedulingADowngrade(t *testing.T) {
	s := newShop(t)
	owner := s.customer("1000")
	sub := owner.Get("/checkout?product=saas&plan=team&months=12").Press("Pay $360.00").Follow("Manage your plan")
	sub.Follow("Cancel subscription").Want(ok, "You keep Team until 1 April 2027", "1 workspace moves to Free").
		Press("Cancel at the end of the term").Want(ok, "Cancelled: this subscription ends on 1 April 2027").
		Press("Undo, and renew every 12 months").Want(ok, "Next attempt to renew for 12 months")

	owner.Get("/pricing/saas").Follow("Switch to Pro").Want(ok, "You keep Team · 3 seats until 1 April 2027", "$200.00 for 12 months").
		Press("Schedule the change").Want(ok, "The next renewal changes it to Pro")
	s.wantPlans("team | team")
	s.WantBalance("acme", "640")
	owner.Get("/resources/app").Follow("Switch to Free").Want(ok, "This does not end your Team subscription")
}

func TestTheNextTermIsChosenWithAnyChange(t *testing.T) {
	s := newShop(t)
	owner := s.customer("1000")
	owner.Get(pro).Press("Pay $20.00")
	owner.Get("/checkout?product=saas&plan=team&months=12").Want(ok, "renews automatically at $360.00 for 12 months").
		Press("Pay $16.00").Want(ok, "until 1 May 2026", "renews automatically for 12 months") // 3 × 12 − 20
	owner.Get("/checkout?product=saas&plan=team&units=4").Press("Pay $12.00").Want(ok, "for 12 months")

	// Another term alone leaves a scheduled change as it is.
	owner.Get("/checkout?product=saas&plan=team&units=3").Press("Schedule the change")
	owner.Get("/checkout?product=saas&plan=team&months=1").Want(ok, "renews automatically at $36.00 for 1 month").
		Press("Renew for 1 month")
	s.Advance("2026-05-01T00:00:00Z")
	s.WantBalance("acme", "916") // 1,000 − 20 − 16 − 12 − 36
}

// A change during a trial is free, and the trial is a billing month of its own.
func TestAnUpgradedTrialGivesNothingToThePaidTerm(t *testing.T) {
	s := newShop(t)
	owner := s.customer("100")
	owner.Get(pro+"&trial=on").Want(ok, "The first payment is taken on 14 April 2026").Press("Start the trial")
	owner.Get("/checkout?product=saas&plan=team&units=100").Press("Confirm")
	s.Send("app", "run", "", `{"runs": 900000}`)
	owner.Get("/checkout?product=saas&plan=team&units=3&when=next").Press("Schedule the change")
	s.Advance("2026-04-15T12:00:00Z")
	s.Send("app", "run", "", `{"runs": 31000}`)
	s.Advance("2026-04-17T00:00:00Z")
	s.WantBalance("acme", "62") // 100 − 3 × 12, and 2 for the 1,000 runs beyond 3 × 10,000
}

// A term's price is prorated over its hours, and each month's allowance over that month's.
func TestAYearlyTermIsRefundedByTheHourAndItsAllowanceShrinks(t *testing.T) {
	s := newShop(t)
	owner := s.customer("480")
	owner.Get("/checkout?product=saas&plan=team&units=4&months=12").Press("Pay $480.00")
	s.Send("app", "run", "", `{"runs": 40000}`)
	s.Advance("2026-04-16T00:00:00Z")
	owner.Get("/checkout?product=saas&plan=team&units=3&when=now").Press("$115.06") // 120 × 350 ÷ 365
	s.Advance("2026-04-18T00:00:00Z")
	s.WantBalance("acme", "105.06") // Half a month of a seat is 5,000 runs, at 2 for 1,000.
}

func TestSeatsStartAtWhatTheWorkspaceNeeds(t *testing.T) {
	s := newShop(t)
	owner := s.customer("1000")
	owner.Get("/checkout?product=saas&plan=team").Press("Update the price", "units", "5").Press("Pay $60.00")
	Must(s.Store.ChangeResource(s.Ctx, "app", "", Must(billing.ParseData(`{"members": 5}`))))
	owner.Get("/checkout?product=saas&plan=team&new=on&name=second").Want(ok, "Team · 5 seats → Team · 6 seats").Press("Pay $12.00")
	s.wantPlans("team | team team")
	if page := owner.Get(pro).Want(ok, "5, but the plan allows 3"); strings.Contains(page.Words(), "Schedule the change") {
		t.Error("a change that the workspace does not fit can be confirmed")
	}
}

func TestOnlyTheOperatorCreatesResourcesWithoutSelfService(t *testing.T) {
	s := newShop(t)
	s.Customer("acme", "USD", "20")
	s.republish("saas", "cycle: day", "cycle: day\nself_service: false")
	owner := s.SignIn(s.Admit("acme", billing.Owner))
	owner.Get("/checkout?product=saas&plan=free").Want(ok, "Create your workspaces in our app")
	form := owner.Get(pro)
	form.Press("Pay $20.00", "new", "on", "name", "mine").Want(http.StatusConflict)
	form.Press("Pay $20.00").Want(ok, "You are on Pro")
	s.wantPlans("pro |")
}

func TestOthersSeeThePriceAndWhoCanOrder(t *testing.T) {
	s := newShop(t)
	s.customer("100")
	s.SignIn(s.Admit("acme", billing.Viewer)).Get(pro).Want(ok, "Total $20.00", "Only an owner")
	s.SignIn(s.Admit("", billing.Owner)).Get(pro).Want(ok, "signed in as staff")
	s.Visitor().Get(pro+"&months=12").Follow("Sign in").
		Press("Sign in", "email", "owner.acmex@example.com", "password", webtest.Password).Want(ok, "Pay $100.00 by card")
	s.Want("a link without a product", s.Visitor().Get("/checkout").Path, "/pricing")
	s.Visitor().Get("/checkout?product=none").Want(http.StatusNotFound)
	s.Visitor().Get(pro+"&months=7").Want(ok, "is not offered")
	s.Visitor().Get(pro).Press("Create an account", "email", "kim").Want(http.StatusUnprocessableEntity, "must be an e-mail address")
}
