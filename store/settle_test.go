package store_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/bill"
	. "meterbook/store/storetest"
)

func TestMain(m *testing.M) { Main(m) }

func TestLateUsageBecomesAnAdjustment(t *testing.T) {
	Each(t, "2026-04-01T00:00:00+08:00", func(t *testing.T, s *Shop) {
		s.Publish("maxcompute-cn")
		s.Customer("acme", "CNY", "100")
		s.Resource("warehouse", "acme", "maxcompute-cn", "")
		s.Send("warehouse", "mapreduce", "", `{"core_seconds": 180000}`)
		s.Advance("2026-04-03T00:00:00+08:00")
		s.Send("warehouse", "mapreduce", "2026-04-01T12:00:00+08:00", `{"core_seconds": 3600}`)
		s.Advance("2026-04-03T01:00:00+08:00")

		bills := Must(s.Store.Bills(s.Ctx, "acme", bill.Filter{}, billing.Paging{})).Items
		if len(bills) != 2 || bills[0].Total != Money("23") || bills[1].Total != Money("0.46") || bills[1].Adjusts != bills[0].ID {
			t.Fatalf("want a bill of 23 and an adjustment of 0.46 that points at it, got %+v", bills)
		}
		if got := s.Account("acme").Balance(); got != Money("76.54") {
			t.Errorf("balance = %s, want 76.54", got)
		}
	})
}
