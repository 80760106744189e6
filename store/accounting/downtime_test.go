package accounting_test

import (
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func TestThreeWeeksOfDowntimeSettleEverythingAndDestroyNothing(t *testing.T) {
	EachPlain(t, "0", func(t *testing.T, s *Shop) {
		for id, cash := range map[billing.AccountID]string{"auto": "1440", "manual": "720"} {
			s.Customer(id, "USD", cash)
			Buy(s, id, "plain", "small", 1)
			s.Resource(billing.ResourceID(id), id, "plain", "small")
		}
		SetMode(s, "auto", subscription.Auto)
		s.Advance(At("04-09"))
		Work(s, "app", "", 500) // Its last warning comes on 20 April, and its release is due on the 21st.
		s.Advance(At("04-20"))
		s.Customer("renter", "USD", "100")
		s.Resource("renter", "renter", "plain", "rented")
		s.Advance(At("04-20 12:00"))

		s.Skip(At("05-11 12:00"))
		s.Want("21 days' bills", s.Totals("renter"), strings.TrimSpace(strings.Repeat("24 ", 21)))
		bills := s.Bills("renter")
		for i := 1; i < len(bills); i++ {
			if bills[i].ID < bills[i-1].ID {
				t.Errorf("the bill from %s was issued out of order", Local(bills[i].Period.Start))
			}
		}
		WantTerm(s, "auto", "active 06-01 00:00")
		s.WantState("app", billing.Suspended)
		for _, id := range []billing.ResourceID{"renter", "auto", "manual"} {
			s.WantState(id, billing.Active)
		}

		s.Advance(At("05-23"))
		steps := []notice.Kind{notice.Renewed, notice.Expired, notice.Suspended, notice.ReleaseWarning, notice.Released}
		const afterADay = "05-12 12:00 suspended, 05-21 12:00 release_warning, 05-22 12:00 released"
		s.Want("fell into debt", NoticeLog(s, "renter", steps...), afterADay)
		s.Want("ran out", NoticeLog(s, "manual", steps...), "05-11 12:00 expired, "+afterADay)
		s.Want("renewed without a gap", NoticeLog(s, "auto", steps...), "05-11 12:00 renewed")
		s.Want("was about to be released", NoticeLog(s, "acme", steps...),
			"04-11 01:00 suspended, 04-20 01:00 release_warning, 05-11 12:00 release_warning, 05-12 12:00 released")
	})
}

func TestEveryTermMissedInDowntimeIsRenewedOnce(t *testing.T) {
	EachPlain(t, "10000", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		SetMode(s, "acme", subscription.Auto)
		s.Skip(At("07-10"))
		WantTerm(s, "acme", "active 08-01 00:00")
		s.WantBalance("acme", "7120")
	})
}
