package metering_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/explore"
	"meterbook/billing/notice"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

// eachEdited is EachPlain on a book with some texts replaced, in which nobody is suspended.
func eachEdited(t *testing.T, edits []string, test func(*testing.T, *Shop)) {
	t.Helper()
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		b := Plain(append(edits, "overdue: {suspend_after: 24h, release_after: 10d}", "")...)
		Must(s.Store.Publish(s.Ctx, b, time.Time{}))
		s.Customer("acme", b.Currency, "1000")
		s.Resource("app", "acme", "plain", "")
		test(t, s)
	})
}

func TestAMeanOfQuotientsIsBilled(t *testing.T) {
	edits := []string{
		"{units: number}", "{bytes: number, ms: number}", "sum, value: units", "mean, value: bytes / ms",
		"quantity: units", "quantity: units / 2",
	}
	eachEdited(t, edits, func(_ *testing.T, s *Shop) {
		var events []metering.IncomingEvent
		for i := range 500 { // Each is a little over 10.
			ms := 100_003 + 2*i
			events = append(events, s.Event("app", "work", "", fmt.Sprintf(`{"bytes": %d, "ms": %d}`, 10*ms+1, ms)))
		}
		Must(s.Store.Ingest(s.Ctx, events))
		s.Advance(At("04-03"))
		s.Want("bills", s.Totals("acme"), "5")
	})
}

func TestAChargeThatDividesByZeroHoldsUpNothingElse(t *testing.T) {
	eachEdited(t, []string{"units, price: 1", "units, price: 1, factor: 1 / size"}, func(_ *testing.T, s *Shop) {
		Must(s.Store.ChangeResource(s.Ctx, "app", "rented", nil))
		Work(s, "app", "", 10)
		s.Advance(At("04-02 12:00"))
		s.Want("lines", LinesOf(s, "acme", 0), "[work=0 rent=24]")
		s.Want("alerts", len(s.Notices("", notice.ChargeUnpriced)), "1")
		s.Send("app", "disk", At("04-01"), `{"size": 2}`)
		s.Advance(At("04-02 13:00"))
		s.Want("once the divisor has arrived", LinesOf(s, "acme", 1), "[work=5 disk=2]")
	})
}

func TestInvoicesGoOnAfterHugeBillsAreVoided(t *testing.T) {
	eachEdited(t, []string{"USD", "VND", "units, price: 1", "units, price: 100"}, func(_ *testing.T, s *Shop) {
		day := Time(At("04-01"))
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
			Work(s, "app", "", 1)
			s.Skip(day.Add(26 * time.Hour).Format(time.RFC3339))
			day = Time(At(month.end))
			s.Skip(At(month.end))
		}
		s.Skip(At("06-01 01:00")) // May's last day is settled.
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
		s.Skip(At("04-30 18:00"))
		for range 11 { // Across two months, so that each invoice holds its own.
			s.TopUp("acme", "900000000000")
			Work(s, "app", "", 900_000_000_000)
			s.Skip(s.Now().Add(2 * time.Hour).Format(time.RFC3339))
		}
		s.Want("bills", Must(s.Store.SumBills(s.Ctx, "acme", bill.Filter{})).Bills, "11")
		s.WantBalance("acme", "1000")
	})
}

func TestAnEventJustBeforeItsResourceCountsAtTheStart(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		s.Advance("2026-04-02T00:00:00.4+08:00")
		s.Resource("new", "acme", "plain", "")
		at := func(clock string, units int) metering.IncomingEvent {
			return s.Event("new", "work", "2026-04-"+clock+"+08:00", fmt.Sprintf(`{"units": %d}`, units))
		}
		events := []metering.IncomingEvent{at("02T00:00:00", 1), at("01T23:55:00.4", 10), at("01T23:55:00.3", 100)}
		s.Want("outcomes", Ingest(s, events...), "[stored stored invalid]")
		s.Want("sent again", Ingest(s, events...), "[duplicate duplicate invalid]")
		s.Advance(At("04-04"))
		s.Want("bills", s.Totals("acme"), "11")
		s.Want("the period", Local(s.Bills("acme")[0].Period.Start), "04-02 00:00")
	})
}

func TestDeeplyNestedDataIsArchived(t *testing.T) {
	folder := t.TempDir()
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		for _, depth := range []int{9_999, 12_000} {
			s.Send("app", "work", "", `{"units": 1, "trace": `+strings.Repeat("[", depth)+strings.Repeat("]", depth)+`}`)
		}
		s.Advance(At("04-06"))
		s.Want("files", Must(s.Store.Archive(s.Ctx, metering.Retention{Folder: folder, After: 24 * time.Hour})).Count, "1")
	})
}

func TestAPeriodOverTheLimitHoldsUpNeitherLaterPeriodsNorArchives(t *testing.T) {
	folder := t.TempDir()
	eachEdited(t, nil, func(_ *testing.T, s *Shop) {
		s.Customer("other", "USD", "100")
		s.Resource("theirs", "other", "plain", "")
		skip := func(to string) {
			s.OK(s.Store.SkipClock(s.Ctx, Time(At(to))))
			Must(s.Store.Settle(s.Ctx))
			Must(s.Store.Archive(s.Ctx, metering.Retention{Folder: folder, After: OneDay}))
		}
		stored := func(seq billing.EventSeq) bool { return Failure(s.Store.Record(s.Ctx, seq)) == nil }
		s.Send("app", "disk", "", `{"size": 2}`)
		skip("04-02")
		Work(s, "theirs", "", 7)
		Work(s, "app", "", 3)
		huge := []billing.Event{Work(s, "app", "", 600_000_000_000), Work(s, "app", "", 600_000_000_000)}
		skip("04-03")
		Work(s, "app", "", 4)
		skip("04-07 12:00")
		s.Want("all but 2 April", s.Totals("acme"), "2 6 2 2 2")
		s.Want("stuck", len(Must(s.Store.StuckPeriods(s.Ctx, 10))), "1")
		s.Want("the other's event and ours are in the database", []bool{stored(2), stored(3)}, "[false true]")
		s.Verify()

		s.Want("the preview", Must(s.Store.PreviewVoid(s.Ctx, 4)).OverLimit, "true")
		for _, e := range huge {
			s.OK(s.Store.VoidEvent(s.Ctx, e.Source, e.ID, "Too large."))
		}
		Work(s, "theirs", "", 1)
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
			Work(s, "app", "", units)
			s.OK(s.Store.SkipClock(s.Ctx, Time(At(fmt.Sprintf("04-%02d 02:00", i+2)))))
		}
		s.Want("failures", len(Must(s.Store.Settle(s.Ctx)).Failures), "1")
		s.Want("bills", s.Totals("acme"), "600000000000 1")
		s.TopUp("acme", "600000000000")
		s.Advance(At("04-04 04:00"))
		s.Want("once it is paid", s.Totals("acme"), "600000000000 600000000000 1")
	})
}

func TestAdviceStopsAtAPeriodThatTodaysBookCannotPrice(t *testing.T) {
	regional := []string{
		"{name: East}", "{rates: {r: 1}}", "{name: West}", "{rates: {r: 2}}", "units, price: 1", "units, price: r",
	}
	eachEdited(t, regional, func(_ *testing.T, s *Shop) {
		Must(s.Store.CreateResource(s.Ctx, accounting.NewResource{
			ID: "far", Account: "acme", Product: "plain", Region: "west",
		}))
		Work(s, "far", "", 1)
		Must(s.Store.ReleaseResource(s.Ctx, "far"))
		Must(s.Store.Publish(s.Ctx, Plain(append([]string{", west: {name: West}", ""}, regional...)...), time.Time{}))
		s.Advance(At("04-03 12:00"))
		s.OK(Failure(s.Store.Advice(s.Ctx, "acme", "plain", explore.Thorough)))

		Work(s, "app", "", 600_000_000_000)
		Work(s, "app", "", 600_000_000_000)
		s.OK(Failure(s.Store.Advice(s.Ctx, "acme", "plain", explore.Thorough)))
	})
}
