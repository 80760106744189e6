package admin_test

import (
	"net/http"
	"testing"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

// buySeats buys a month of the starter book's prepaid plan, at 49 a seat.
func buySeats(s *Shop, id billing.SubscriptionID, account billing.AccountID, seats int64, auto bool) {
	Must(s.Store.Purchase(s.Ctx, accounting.Purchase{ID: id, Account: account, Product: "api", Plan: "team", Units: seats, Months: 1, Auto: auto}))
}

func coverBadges(list *webtest.Page) (badges []string) {
	for _, badge := range list.Find("td.num .badge").EachIter() {
		badges = append(badges, badge.Text())
	}
	return badges
}

func TestRenewalsSayWhetherTheBalanceCoversThem(t *testing.T) {
	Each(t, consoleStart, func(t *testing.T, s *Shop) {
		_, staff := consoleOf(s)
		s.Customer("two", "USD", "158") // 60 are left, which pay for one renewal.
		buySeats(s, "first", "two", 1, true)
		buySeats(s, "second", "two", 1, true)
		s.Customer("busy", "USD", "150")
		buySeats(s, "drained", "busy", 1, false)
		s.Resource("app", "busy", "api", "")
		s.Send("app", "request", "", `{"calls": 11000}`)
		s.Advance("2026-04-02T02:00:00Z") // 91 are left, and 10 go in a day.
		s.Want("within 30 days", coverBadges(staff.Get("/admin/renewals")), "[Covered $38.00 short At risk]")
		staff.Get("/admin/renewals?within=7").Want(http.StatusOK, "Nothing expires")

		s.Advance("2026-04-30T10:00:00Z")
		failed := staff.Get("/admin").Follow("1 subscription failed to renew").Want(http.StatusOK, "second", "2 attempts failed, the last on 30 April 2026, 09:00")
		s.TopUp("two", "38")
		failed.Press("Renew now", "id", "second").Press("Renew for $49.00").Want(http.StatusOK, "The renewal is complete")
		staff.Get("/admin/renewals?tab=failed").Want(http.StatusOK, "No failed attempts")
	})
}

func TestStaffActOnManySubscriptions(t *testing.T) {
	Each(t, consoleStart, func(t *testing.T, s *Shop) {
		_, staff := consoleOf(s)
		for id, cash := range map[billing.AccountID]string{"rich": "500", "fickle": "98", "poor": "50"} {
			s.Customer(id, "USD", cash)
			buySeats(s, billing.SubscriptionID(id+"-1"), id, 1, false)
		}
		buySeats(s, "rich-2", "rich", 2, false)
		s.Advance("2026-04-16T00:00:00Z")
		staff.Get("/admin/renewals").Press("Send a reminder").Want(http.StatusUnprocessableEntity, "Select 1 to")
		all := staff.Get("/admin/renewals").Follow("Select all")
		doubleClick(all, "Send a reminder")
		s.Want("reminders", len(s.Notices("rich", notice.ExpiryReminder)), "2")
		all.Press("Set not to renew", "id", "rich-2")
		staff.Get("/admin").Want(http.StatusOK, "Monthly recurring revenue $245.00 $98.00 of it will not renew")

		renew := all.Press("Renew now").Want(http.StatusOK, "The balance is $48.00 short. This one will be skipped.")
		Must(s.Store.PayOut(s.Ctx, accounting.Payout{Account: "fickle", Amount: Money("9")}))
		for range 2 {
			renew.Press("Renew 3 subscriptions for $196.00").Want(http.StatusConflict, "Completed for 2.", "fickle-1", "$9.00 short")
		}
		s.WantBalance("rich", "206")
		s.WantBalance("fickle", "40")

		// Half of April is unused, and rich-1 has May too: 744 hours at 49 ÷ 720, but no more than was paid.
		cancel := all.Press("Cancel and refund", "id", "poor-1", "id", "rich-1")
		doubleClick(cancel, "Cancel 2 subscriptions, and refund $98.00").Want(http.StatusOK, "The cancellation is complete")
		s.WantBalance("poor", "25.5")
		s.WantBalance("rich", "279.5")
		all.Press("Set to automatic").Want(http.StatusConflict, "Completed for 2.", "too close to the expiry of poor-1")
		staff.Get("/admin/subscriptions/poor-1").Follow("Cancellation").Want(http.StatusOK, "−$24.50")
	})
}

func TestOverdueAccountsAreListedByAgeAndReminded(t *testing.T) {
	Each(t, consoleStart, func(t *testing.T, s *Shop) {
		_, staff := consoleOf(s)
		s.Customer("newer", "USD", "0")
		s.Customer("older", "USD", "0")
		for _, debt := range [][2]string{{"older", "2026-04-03T02:00:00Z"}, {"newer", "2026-04-04T02:00:00Z"}} {
			s.Resource(billing.ResourceID(debt[0]), billing.AccountID(debt[0]), "api", "")
			s.Send(billing.ResourceID(debt[0]), "request", "", `{"calls": 6000}`)
			s.Advance(debt[1])
		}
		list := staff.Get("/admin").Follow("2 accounts are overdue").Want(http.StatusOK, "Suspension on 9 April 2026, 01:00", "$5.00")
		s.Want("the order", list.Find("tbody a").Text(), "oldernewer")
		s.Want("a day or more", list.Press("Filter", "age", "1").Find("tbody a").Text(), "older")

		doubleClick(staff.Get("/admin/customers/newer"), "Send a reminder").Want(http.StatusOK, "The reminder has been issued", "Overdue by $5.00")
		s.Want("notices of debt", len(s.Notices("newer", notice.Overdue)), "2")
		staff.Get("/admin/customers/older/transfer?amount=5").Want(http.StatusOK, "This clears what is overdue").Press("Record $5.00")
		list.Press("Send a reminder", "id", "older", "id", "newer").Want(http.StatusConflict, "Completed for 1.", "older is not overdue")
	})
}
