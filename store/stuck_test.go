package store_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/explore"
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

func TestAPeriodOverTheLimitHoldsUpNeitherLaterPeriodsNorArchives(t *testing.T) {
	folder := t.TempDir()
	eachEdited(t, nil, func(_ *testing.T, s *Shop) {
		s.Customer("other", "USD", "100")
		s.Resource("theirs", "other", "plain", "")
		skip := func(to string) {
			s.OK(s.Store.SkipClock(s.Ctx, Time(cn(to))))
			Must(s.Store.Settle(s.Ctx))
			Must(s.Store.Archive(s.Ctx, store.Retention{Folder: folder, After: oneDay}))
		}
		stored := func(seq billing.EventSeq) bool { return Failure(s.Store.Record(s.Ctx, seq)) == nil }
		s.Send("app", "disk", "", `{"size": 2}`)
		skip("04-02")
		work(s, "theirs", "", 7)
		work(s, "app", "", 3)
		huge := []billing.Event{work(s, "app", "", 600_000_000_000), work(s, "app", "", 600_000_000_000)}
		skip("04-03")
		work(s, "app", "", 4)
		skip("04-07 12:00")
		s.Want("all but 2 April", s.Totals("acme"), "2 6 2 2 2")
		s.Want("stuck", len(Must(s.Store.StuckPeriods(s.Ctx, 10))), "1")
		s.Want("the other's event and ours are in the database", []bool{stored(2), stored(3)}, "[false true]")
		s.Verify()

		s.Want("the preview", Must(s.Store.PreviewVoid(s.Ctx, 4)).OverLimit, "true")
		for _, e := range huge {
			s.OK(s.Store.VoidEvent(s.Ctx, e.Source, e.ID, "Too large."))
		}
		work(s, "theirs", "", 1)
		skip("04-07 14:00")
		s.Want("once they are voided", s.Totals("acme"), "2 5 6 2 2 2")
		s.Verify()
		skip("04-10 12:00")
		s.Want("ours is in the database after the next archive", stored(3), "false")
	})
}

func TestABillThatTheBalanceCannotTakeHoldsUpNoOther(t *testing.T) {
	eachEdited(t, nil, func(_ *testing.T, s *Shop) {
		for i, units := range []int{600_000_000_000, 600_000_000_000, 1} {
			work(s, "app", "", units)
			s.OK(s.Store.SkipClock(s.Ctx, Time(cn(fmt.Sprintf("04-%02d 02:00", i+2)))))
		}
		s.Want("failures", len(Must(s.Store.Settle(s.Ctx)).Failures), "1")
		s.Want("bills", s.Totals("acme"), "600000000000 1")
		s.TopUp("acme", "600000000000")
		s.Advance(cn("04-04 04:00"))
		s.Want("once it is paid", s.Totals("acme"), "600000000000 600000000000 1")
	})
}

func TestAdviceStopsAtAPeriodThatTodaysBookCannotPrice(t *testing.T) {
	regional := []string{"{name: East}", "{rates: {r: 1}}", "{name: West}", "{rates: {r: 2}}", "units, price: 1", "units, price: r"}
	eachEdited(t, regional, func(_ *testing.T, s *Shop) {
		Must(s.Store.CreateResource(s.Ctx, store.NewResource{ID: "far", Account: "acme", Product: "plain", Region: "west"}))
		work(s, "far", "", 1)
		Must(s.Store.ReleaseResource(s.Ctx, "far"))
		Must(s.Store.Publish(s.Ctx, plain(append([]string{", west: {name: West}", ""}, regional...)...), time.Time{}))
		s.Advance(cn("04-03 12:00"))
		s.OK(Failure(s.Store.Advice(s.Ctx, "acme", "plain", explore.Thorough)))

		work(s, "app", "", 600_000_000_000)
		work(s, "app", "", 600_000_000_000)
		s.OK(Failure(s.Store.Advice(s.Ctx, "acme", "plain", explore.Thorough)))
	})
}
