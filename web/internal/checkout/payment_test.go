package checkout_test

import (
	"net/http"
	"testing"

	"meterbook/billing"
	"meterbook/billing/coupon"
	"meterbook/billing/exact"
	"meterbook/billing/notice"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web/internal/fixture"
)

const pro = "/checkout?product=saas&plan=pro"

func TestAPaymentPlacesItsOrderOnceWithoutTheBrowser(t *testing.T) {
	Each(t, april, func(t *testing.T, db *Shop) {
		s := openShop(t, db)
		owner := s.customer("5")
		form := owner.Get(pro).Want(ok, "Total $20.00", "From your balance −$5.00", "Due today $15.00")
		leaving := form.Press("Pay $15.00 by card")
		s.Want("a second click", fixture.CheckoutURL(form.Press("Pay $15.00 by card")), fixture.CheckoutURL(leaving))
		otherTab := owner.Get(pro).Press("Pay $15.00 by card")
		owner.Get("/checkout/C-000001").Want(ok, "Waiting for your payment")
		s.wantPlans("| free")

		s.pay(leaving)
		s.sendWebhooks(4)
		s.wantPlans("pro | pro")
		s.WantBalance("acme", "0")
		s.Want("notices", len(s.Notices("acme", notice.OrderCompleted)), "1")

		// The second payment is found by the poll, and a flat plan is not bought twice.
		back := s.pay(otherTab)
		s.OK(s.Store.CheckPaymentsNow(s.Ctx))
		Must(s.Config.Jobs.Stripe.Check(s.Ctx))
		s.wantPlans("pro | pro")
		s.WantBalance("acme", "15")
		owner.Get(back).Want(ok, "Your order was not placed", "$15.00 was added to your balance").
			Follow("Review the order").Want(ok, "You already have this")

		s.Customer("other", "USD", "0")
		s.SignIn(s.Admit("other", billing.Owner)).Get(back).Want(http.StatusNotFound)
	})
}

func TestRacingOrdersFromTheBalanceBuyOnce(t *testing.T) {
	Each(t, april, func(t *testing.T, db *Shop) {
		s := openShop(t, db)
		owner := s.customer("100")
		tabs := []func() int{}
		for range 4 {
			form := owner.Get(pro)
			tabs = append(tabs, func() int { return form.Press("Pay $20.00 from your balance").Status })
		}
		AtOnce(8, func(i int) error { tabs[i%4](); return nil })
		s.wantPlans("pro | pro")
		s.WantBalance("acme", "80")
	})
}

func TestAMovedPriceLeavesTheMoneyAndTheCoupon(t *testing.T) {
	Each(t, april, func(t *testing.T, db *Shop) {
		s := openShop(t, db)
		owner := s.customer("0")
		Must(s.Store.CreateCoupon(s.Ctx, coupon.Coupon{Code: "HALF", Offer: coupon.Offer{Percent: exact.Int(50), Months: 3}}))
		leaving := owner.Get(pro + "&coupon=half").Press("Pay $10.00 by card")
		s.republish("saas", "monthly: 20", "monthly: 24")
		page := owner.Get(s.pay(leaving)).Want(ok, "The price changed while you were paying")
		s.wantPlans("| free")
		s.WantBalance("acme", "10")
		owner.Get("/notices").Want(ok, "Your order for Automation App was not placed", "$10.00 is in your balance")
		page.Follow("Review the order").Want(ok, "Total $12.00", "Pay $2.00 by card")
	})
}

func TestAnUpgradeThatHasBecomeCheaperIsPlaced(t *testing.T) {
	s := newShop(t)
	owner := s.customer("20")
	owner.Get(pro).Press("Pay $20.00")
	// Three seats cost 16 more than Pro, and April has 720 hours.
	leaving := owner.Get("/resources/app").Follow("Switch to Team").Want(ok, "Pro → Team · 3 seats").Press("Pay $16.00 by card")
	s.Advance("2026-04-02T21:00:00Z")
	owner.Get(s.pay(leaving)).Want(ok, "You are on Team", "$15.00") // 16 × 675 ÷ 720
	s.wantPlans("team | team")
	s.WantBalance("acme", "1")
}

func TestDebtsAndBillsDoNotUndoAPaidOrder(t *testing.T) {
	s := newShop(t)
	owner := s.customer("0")
	s.Resource("bot", "acme", "llm", "payg")
	use := func(until string) { // It costs 5.
		s.Send("bot", "completion", "", `{"model": "large", "input": 1000000, "output": 0}`)
		s.Advance(until)
	}
	use("2026-04-01T01:30:00Z")
	leaving := owner.Get(pro).Want(ok, "Unpaid balance", "Due today $25.00").Press("Pay $25.00 by card")
	use("2026-04-01T02:30:00Z")
	owner.Get(s.pay(leaving)).Want(ok, "You are on Pro")
	s.WantBalance("acme", "-5")
}

func TestABalanceThatWasSpentMeanwhileIsNotSpentAgain(t *testing.T) {
	s := newShop(t)
	owner := s.customer("15")
	leaving := owner.Get(pro).Press("Pay $5.00 by card")
	Must(s.Store.PayOut(s.Ctx, accounting.Payout{Account: "acme", Amount: Money("15")}))
	owner.Get(s.pay(leaving)).Want(ok, "was spent on something else")
	s.wantPlans("| free")
	s.WantBalance("acme", "5")
}

func TestAFailedDebitPlacesNothing(t *testing.T) {
	s := newShop(t)
	owner := s.customer("50")
	leaving := owner.Get(pro).Press("Update the price", "keep_balance", "on").Press("Pay $20.00 by card")
	s.stripe.Debit(fixture.CheckoutURL(leaving))("insufficient_funds")
	owner.Get("/checkout/C-000001").Want(ok, "The payment failed").Follow("Review the order").Want(ok, "Pay $20.00 by card")
	s.wantPlans("| free")
	s.WantBalance("acme", "50")
}

func TestAPlanThatNeedsFundsAsksForATopUpAndServes(t *testing.T) {
	s := newShop(t)
	owner := s.customer("0")
	form := owner.Get("/pricing/llm").Follow("Choose Pay as you go").Want(ok, "Pay $10.00 by card")
	form.Press("Pay", "top_up", "0").Want(http.StatusUnprocessableEntity, "must be greater than zero")
	leaving := form.Press("Update the price", "top_up", "25", "name", "bot").Press("Pay $25.00 by card")
	id := owner.Get(s.pay(leaving)).Want(ok, "You are on Pay as you go").Find("main pre").Text()
	r := Must(s.Store.Resource(s.Ctx, billing.ResourceID(id)))
	s.Want("its name and blocks", r.Name+" "+string(r.State()), "bot active")
	s.Want("blocks", len(r.Blocks.Causes()), "0")
	s.WantBalance("acme", "25")
}
