package checkout_test

import (
	"net/http"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

// orderByTransfer opens a shop that takes no cards, where acme has 5 and orders Pro for 20.
func orderByTransfer(database *Shop) (s shop, owner *webtest.Visitor, order *webtest.Page) {
	s.Site = webtest.Serve(database)
	s.Publish("saas")
	s.OK(s.Store.SetSeller(s.Ctx, billing.Seller{Name: "Seller", Transfer: "Example Bank, account 12345"}))
	owner = s.customer("5")
	return s, owner, owner.Get(pro).Press("Order, and pay $15.00 by transfer").
		Want(ok, "Transfer $15.00", "Example Bank, account 12345", "Reference acme", "waits until 1 May 2026")
}

func TestATransferPlacesItsOrderOnce(t *testing.T) {
	Each(t, april, func(_ *testing.T, database *Shop) {
		s, owner, order := orderByTransfer(database)
		s.TopUp("acme", "14")
		owner.Get("/").Want(ok, "waiting for your bank transfer").Follow("See the order").Want(ok, "Example Bank")
		s.wantPlans("| free")
		for _, err := range AtOnce(3, func(int) error {
			return Failure(s.Store.TopUp(s.Ctx, accounting.TopUp{Account: "acme", Amount: Money("20")}))
		}) {
			s.OK(err)
		}
		order.Press("Cancel the order").Want(ok, "You are on Pro")
		s.wantPlans("pro | pro")
		s.WantBalance("acme", "59") // 5 + 14 + 3 × 20 − 20
		s.Want("its notices", len(s.Notices("acme", notice.OrderCompleted, notice.OrderFailed)), "1")
	})
}

func TestATransferPlacesOnlyAnOrderThatStillStands(t *testing.T) {
	for name, c := range map[string]struct {
		meanwhile   func(shop, *webtest.Visitor, *webtest.Page)
		says, plans string
	}{
		"cancelled": {
			func(_ shop, _ *webtest.Visitor, order *webtest.Page) { order.Press("Cancel the order") },
			"It was cancelled", "| free",
		},
		"replaced": {
			func(_ shop, owner *webtest.Visitor, _ *webtest.Page) {
				owner.Get("/checkout?product=saas&plan=team").Press("$31.00 by transfer")
			},
			"replaced by a later order", "team | team",
		},
		"too late": {
			func(s shop, _ *webtest.Visitor, _ *webtest.Page) { s.Skip("2026-05-01T00:00:00Z") },
			"did not arrive in time", "| free",
		},
		"dearer": {
			func(s shop, _ *webtest.Visitor, _ *webtest.Page) { s.republish("saas", "monthly: 20", "monthly: 25") },
			"Your transfer was added to your balance", "| free",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, owner, order := orderByTransfer(SQLite(t, april))
			c.meanwhile(s, owner, order)
			s.TopUp("acme", "100")
			owner.Get(order.Path).Want(ok, "Your order was not placed", c.says).Follow("Review the order").Want(ok)
			s.wantPlans(c.plans)
			s.Want("a banner", strings.Contains(owner.Get("/").Words(), "bank transfer"), "false")
		})
	}
}

func TestAnotherAccountCannotCancelAnOrder(t *testing.T) {
	t.Parallel()
	s, _, order := orderByTransfer(SQLite(t, april))
	s.Customer("other", "USD", "0")
	other := s.SignIn(s.Admit("other", billing.Owner))
	own := other.Get(pro).Press("by transfer")
	own.Find("form[action$=cancel]").SetAttr("action", order.Path+"/cancel")
	own.Press("Cancel the order").Want(http.StatusNotFound)
	order.Press("Make a test payment").Want(ok, "You are on Pro")
}
