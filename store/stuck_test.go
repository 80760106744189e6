package store_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/notice"
	"meterbook/store"
	. "meterbook/store/storetest"
)

// eachEdited is eachPlain on a book with some texts replaced, in which nobody is suspended.
func eachEdited(t *testing.T, edits []string, test func(*testing.T, *Shop)) {
	t.Helper()
	Each(t, cn("04-01"), func(t *testing.T, s *Shop) {
		b := plain(append(edits, "overdue: {suspend_after: 24h, release_after: 10d}", "")...)
		Must(s.Store.Publish(s.Ctx, b, time.Time{}))
		s.Customer("acme", b.Currency, "1000")
		s.Resource("app", "acme", "plain", "")
		test(t, s)
	})
}

func TestAMeanOfQuotientsIsBilled(t *testing.T) {
	edits := []string{
		"{units: number}", "{bytes: number, ms: number}", "sum, value: units", "mean, value: bytes / ms", "quantity: units", "quantity: units / 2",
	}
	eachEdited(t, edits, func(_ *testing.T, s *Shop) {
		var reports []store.Report
		for i := range 500 { // Each is a little over 10.
			ms := 100_003 + 2*i
			reports = append(reports, s.Event("app", "work", "", fmt.Sprintf(`{"bytes": %d, "ms": %d}`, 10*ms+1, ms)))
		}
		Must(s.Store.Ingest(s.Ctx, reports))
		s.Advance(cn("04-03"))
		s.Want("bills", s.Totals("acme"), "5")
	})
}

func TestAChargeThatDividesByZeroHoldsUpNothingElse(t *testing.T) {
	eachEdited(t, []string{"units, price: 1", "units, price: 1, factor: 1 / size"}, func(_ *testing.T, s *Shop) {
		Must(s.Store.ChangeResource(s.Ctx, "app", "rented", nil))
		work(s, "app", "", 10)
		s.Advance(cn("04-02 12:00"))
		s.Want("lines", linesOf(s, "acme", 0), "[work=0 rent=24]")
		s.Want("alerts", len(s.Notices("", notice.ChargeUnpriced)), "1")
		s.Send("app", "disk", cn("04-01"), `{"size": 2}`)
		s.Advance(cn("04-02 13:00"))
		s.Want("once the divisor has arrived", linesOf(s, "acme", 1), "[work=5 disk=2]")
	})
}

func TestInvoicesGoOnAfterHugeBillsAreVoided(t *testing.T) {
	eachEdited(t, []string{"USD", "VND", "units, price: 1", "units, price: 100"}, func(_ *testing.T, s *Shop) {
		day := Time(cn("04-01"))
		for _, month := range []struct {
			bills int
			end   string
		}{{3, "05-01"}, {23, "06-01"}} { // The second month's bills overflow 64 bits.
			for range month.bills {
				e := s.Send("app", "work", "", `{"units": 4294967295}`)
				day = day.AddDate(0, 0, 1)
				s.Skip(day.Add(2 * time.Hour).Format(time.RFC3339))
				s.OK(s.Store.VoidEvent(s.Ctx, e.Source, e.ID, "A counter wrapped."))
				s.Skip(day.Add(3 * time.Hour).Format(time.RFC3339))
			}
			work(s, "app", "", 1)
			s.Skip(day.Add(26 * time.Hour).Format(time.RFC3339))
			day = Time(cn(month.end))
			s.Skip(cn(month.end))
		}
		var totals []string
		for _, v := range Must(s.Store.Invoices(s.Ctx, "acme", billing.Paging{})).Items {
			totals = append(totals, fmt.Sprint(v.Total(), " leaves ", v.Closing))
		}
		s.Want("invoices", strings.Join(totals, ", "), "100 leaves 900, 100 leaves 800")
		s.Want("all bills", Must(s.Store.SumBills(s.Ctx, "acme", bill.Filter{})).Total, "200")
	})
}

func TestBillsBeyond64BitsInAllStillSettleAndList(t *testing.T) {
	eachEdited(t, []string{"cycle: day", "cycle: hour"}, func(_ *testing.T, s *Shop) {
		s.Skip(cn("04-30 18:00"))
		for range 11 { // Across two months, so that each invoice holds its own.
			s.TopUp("acme", "900000000000")
			work(s, "app", "", 900_000_000_000)
			s.Skip(s.Now().Add(2 * time.Hour).Format(time.RFC3339))
		}
		s.Want("bills", Must(s.Store.SumBills(s.Ctx, "acme", bill.Filter{})).Bills, "11")
		s.WantBalance("acme", "1000")
	})
}

func TestAnEventJustBeforeItsResourceCountsAtTheStart(t *testing.T) {
	eachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		s.Advance("2026-04-02T00:00:00.4+08:00")
		s.Resource("new", "acme", "plain", "")
		at := func(clock string, units int) store.Report {
			return s.Event("new", "work", "2026-04-"+clock+"+08:00", fmt.Sprintf(`{"units": %d}`, units))
		}
		reports := []store.Report{at("02T00:00:00", 1), at("01T23:55:00.4", 10), at("01T23:55:00.3", 100)}
		s.Want("outcomes", ingest(s, reports...), "[stored stored invalid]")
		s.Want("sent again", ingest(s, reports...), "[duplicate duplicate invalid]")
		s.Advance(cn("04-04"))
		s.Want("bills", s.Totals("acme"), "11")
		s.Want("the period", local(s.Bills("acme")[0].Period.Start), "04-02 00:00")
	})
}

func TestDeeplyNestedDataIsArchived(t *testing.T) {
	folder := t.TempDir()
	eachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		for _, depth := range []int{9_999, 12_000} {
			s.Send("app", "work", "", `{"units": 1, "trace": `+strings.Repeat("[", depth)+strings.Repeat("]", depth)+`}`)
		}
		s.Advance(cn("04-06"))
		s.Want("files", Must(s.Store.Archive(s.Ctx, store.Retention{Folder: folder, After: 24 * time.Hour})).Count, "1")
	})
}
