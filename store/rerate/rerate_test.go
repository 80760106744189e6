package rerate_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/draft"
	"meterbook/billing/explore"
	"meterbook/billing/notice"
	"meterbook/billing/rerating"
	"meterbook/store"
	. "meterbook/store/internal/scenario"
	"meterbook/store/pricing"
	"meterbook/store/rerate"
	. "meterbook/store/storetest"
)

func TestMain(m *testing.M) { Main(m) }

// workAt is the plain book with another price for a unit of work, and any further edits.
func workAt(price string, edits ...string) *book.Book {
	return Plain(append(edits, "units, price: 1}", "units, price: "+price+"}")...)
}

// publish publishes a correction, and checks the database before anything has been re-rated.
func publish(s *Shop, b *book.Book, replaces billing.Version) {
	s.T.Helper()
	Must(s.Store.PublishCorrection(s.Ctx, b, replaces, "a slip"))
	s.Verify()
}

func correct(s *Shop, b *book.Book, replaces billing.Version) {
	s.T.Helper()
	publish(s, b, replaces)
	s.OK(s.Work(s.Ctx))
}

func preview(s *Shop, b *book.Book, replaces billing.Version) draft.Preview {
	s.T.Helper()
	_, page, err := s.Store.PreviewEdition(s.Ctx, pricing.EditionPreview{Book: b, Replaces: replaces, Limit: time.Hour})
	s.OK(err)
	return page
}

// told lists the net changes that an account has been told of.
func told(s *Shop, account billing.AccountID) (changes []string) {
	for _, n := range s.Notices(account, notice.PricesCorrected) {
		changes = append(changes, n.Facts.Amount.String())
	}
	return changes
}

func progress(s *Shop, product billing.ProductID) rerating.Progress {
	all := Must(s.Store.Reratings(s.Ctx, product))
	return all[len(all)-1]
}

// workThreeDays bills 10, 20 and 30 units, and leaves the clock at noon on 4 April.
func workThreeDays(s *Shop) {
	for i, day := range []string{"04-01", "04-02", "04-03"} {
		s.Advance(At(day + " 12:00"))
		Work(s, "app", "", 10*(i+1))
	}
	s.Advance(At("04-04 12:00"))
}

func TestACorrectedEditionAdjustsWhatItChangesWithOneNotice(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		s.Customer("bolt", "USD", "1000")
		s.Resource("disk", "bolt", "plain", "")
		s.Send("disk", "disk", "", `{"size": 5}`)
		Buy(s, "bolt", "plain", "small", 1)
		workThreeDays(s)
		Work(s, "app", "", 100)
		s.Want("unbilled", Must(s.Store.UnbilledUsage(s.Ctx, "acme", explore.Thorough)).Pending[0].Total, "100")
		b := workAt("0.1", "monthly: 720", "monthly: 72")
		s.Unchanged(func() {
			p := preview(s, b, 1)
			s.Want("the preview", []any{len(p.Changed), p.Changed[0].Account, p.Changed[0].Shift, p.Bills}, "[1 acme {60 6} 3]")
		})
		correct(s, b, 1)
		correct(s, b, 1) // Sent again, it changes nothing.

		s.Want("the bills", s.Totals("acme"), "10 -9* 20 -18* 30 -27*")
		s.Want("notices", [][]string{told(s, "acme"), told(s, "bolt")}, "[[-54] []]")
		s.WantBalance("bolt", "265") // 720 for the order, and 5 on each of three days.
		bills := s.Bills("acme")
		s.Want("versions", []any{bills[0].Version, bills[0].ReratedBy, bills[1].Version, bills[1].ReratedBy}, "[1 0 2 2]")
		p := progress(s, "plain")
		s.Want("progress", []any{p.Version, p.Done, p.Accounts, p.Charged, p.Refunded, Local(p.FinishedAt)}, "[2 2 2 {0 0} {1 -54} 04-04 12:00]")
		s.Want("unbilled", Must(s.Store.UnbilledUsage(s.Ctx, "acme", explore.Thorough)).Pending[0].Total, "10")

		Work(s, "app", "04-01 13:00", 10) // Late usage has the corrected price, and is not the correction's doing.
		s.Advance(At("04-05 12:00"))
		s.Want("the bills", s.Totals("acme"), "10 -9* 1* 20 -18* 30 -27* 10")
		s.Want("the cause of late usage", s.Bills("acme")[2].ReratedBy, "0")
	})
}

func TestEachVersionIsCorrectedForItsOwnSpan(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, workAt("2"), Time(At("04-03"))))
		workThreeDays(s)
		Must(s.Store.Publish(s.Ctx, workAt("3"), Time(At("04-06"))))
		correct(s, workAt("1.5"), 1) // Version 4, for a past span.
		s.Want("the bills", s.Totals("acme"), "10 5* 20 10* 60")
		correct(s, workAt("4"), 3)   // Version 5, for a scheduled one.
		correct(s, workAt("2.5"), 2) // Version 6, for the one in force.
		correct(s, workAt("1"), 4)   // Version 7 corrects a correction.
		s.WantRefusal(Failure(s.Store.PublishCorrection(s.Ctx, workAt("9"), 1, "again")), billing.VersionReplaced)
		for _, day := range []string{"04-05", "04-06"} {
			s.Advance(At(day + " 12:00"))
			Work(s, "app", "", 10)
		}
		s.Advance(At("04-07 12:00"))
		s.Want("the bills", s.Totals("acme"), "10 5* -5* 20 10* -10* 60 15* 25 40")
		s.Want("notices", told(s, "acme"), "[15 15 -15]")
		s.Want("the next draft's base", Must(s.Store.Draft(s.Ctx, "plain")).Base, "5")
		s.Want("the next version", Must(s.Store.Publish(s.Ctx, workAt("7"), time.Time{})).Version, "8")
	})
}

func TestAPreviewCountsTheWaitingAdjustmentsThatItsRunBringsForward(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, workAt("2"), Time(At("04-03"))))
		workThreeDays(s)
		for _, units := range []int{1, 7} { // The second waits for an hour after the first.
			Work(s, "app", "04-01 13:00", units)
			s.OK(s.Work(s.Ctx))
		}
		s.Want("the bills before", s.Totals("acme"), "10 1* 20 60")
		s.Want("the preview: 30 and 7", preview(s, workAt("3"), 2).Total.Change(), "37")
		correct(s, workAt("3"), 2)
		s.Want("the bills", s.Totals("acme"), "10 1* 7* 20 60 30*")
	})
}

func TestASecondCorrectionOvertakesTheFirst(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		workThreeDays(s)
		publish(s, workAt("5"), 1)
		Must(s.Store.Step(s.Ctx))
		correct(s, workAt("2"), 2)
		s.Want("the bills", s.Totals("acme"), "10 10* 20 20* 30 30*")
		s.Want("notices", told(s, "acme"), "[60]")
	})
}

func TestARunSurvivesARestartAfterAnyStepAndIsSharedByServers(t *testing.T) {
	EachPlain(t, "1000", func(t *testing.T, s *Shop) {
		ids := []billing.AccountID{"acme"}
		Work(s, "app", "", 10)
		for i := range rerate.AccountsPerBatch + 2 {
			id := billing.AccountID(fmt.Sprint("c", i))
			ids = append(ids, id)
			s.Customer(id, "USD", "1000")
			s.Resource(billing.ResourceID(id), id, "plain", "")
			Work(s, billing.ResourceID(id), "", 10)
		}
		s.Skip(At("04-02 12:00"))
		publish(s, workAt("2"), 1)
		for more := true; more; {
			more = Must(s.Store.Step(s.Ctx))
			s.OK(s.Store.Close())
			s.Store = Must(store.Open(s.Ctx, s.Location, store.Options{Disposable: true}))
			if p := progress(s, "plain"); p.Done == 0 {
				s.Verify()
				s.Want("the accounts", p.Accounts, fmt.Sprint(len(ids)))
			}
			Must(s.Store.Settle(s.Ctx))
		}

		other := Must(store.Open(s.Ctx, s.Location, store.Options{Disposable: true}))
		defer func() { s.OK(other.Close()) }()
		Must(other.Status(s.Ctx)) // It now has the catalog from before the next correction.
		publish(s, workAt("1.5"), 2)
		for progress(s, "plain").FinishedAt.IsZero() {
			if errs := AtOnce(2, func(i int) error { return Failure([]*store.Store{s.Store, other}[i].Rerate(s.Ctx)) }); len(errs) > 0 {
				t.Fatal(errs)
			}
		}
		for _, id := range ids {
			s.Want(string(id), []any{s.Totals(id), told(s, id)}, "[10 10* -5* [10 -5]]")
		}
	})
}

func TestVerifyFindsAPeriodThatAFinishedRunLeftOut(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		workThreeDays(s)
		publish(s, workAt("2"), 1)
		s.Tampered = true
		s.OK(s.Exec(`UPDATE reratings SET finished_at = 1`))
		mismatches := Must(s.Store.Verify(s.Ctx, nil)).Mismatches
		s.Want("the mismatches", []any{len(mismatches), strings.Contains(fmt.Sprint(mismatches), "differs by 30")}, "[3 true]")
	})
}

func TestAStuckPeriodIsBilledAndAFreeOneToo(t *testing.T) {
	Each(t, At("04-01"), func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, workAt("100000000000", "payg: {charges: [work, disk]}", "payg: {charges: [work]}"), time.Time{}))
		s.Customer("acme", "USD", "1000")
		s.Resource("app", "acme", "plain", "")
		s.Send("app", "disk", "", `{"size": 3}`)
		Work(s, "app", "", 6)
		Work(s, "app", "", 6)
		s.OK(s.Store.SkipClock(s.Ctx, Time(At("04-03 12:00"))))
		s.Want("the failures", len(Must(s.Store.Settle(s.Ctx)).Failures), "1")
		s.Want("the preview", preview(s, Plain(), 1).Total, "{0 18}")
		correct(s, Plain(), 1)
		s.Want("the bills", []any{s.Totals("acme"), told(s, "acme"), progress(s, "plain").Stuck}, "[15 3 [18] 0]")
	})
}

func TestANewModelAndPlanAreTakenAtOnce(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		typed := []string{"work: {units: number}", "work: {units: number, model: {default: small}}"}
		priced := func(rows string) *book.Book {
			return Plain(append(typed, "units, price: 1}", "units, by: model, price: rate}", "meters:", "dimensions: {model: {"+rows+"}}\nmeters:",
				"plans:", "plans:\n  extra: {charges: [work]}")...)
		}
		correct(s, priced("small: {rates: {rate: 1}}"), 1)
		large := s.Event("app", "work", "", `{"units": 2, "model": "large"}`)
		s.Want("an unpriced model", Ingest(s, large), "[invalid]")
		publish(s, priced("small: {rates: {rate: 1}}, large: {rates: {rate: 5}}"), 2)
		s.Want("the new model", Ingest(s, large), "[stored]")
		s.OK(ChangeTo(s, "app", "extra", "{}"))
		s.Advance(At("04-02 12:00"))
		s.Want("the bills", s.Totals("acme"), "10")
	})
}

func TestACorrectionMustKeepWhatIsStoredReadable(t *testing.T) {
	EachPlain(t, "5000", func(t *testing.T, s *Shop) {
		s.OK(ChangeTo(s, "app", "rented", "{}"))
		s.Send("app", "disk", "", `{"size": 3}`)
		Work(s, "app", "", 1)
		Buy(s, "acme", "plain", "small", 1)
		s.Advance(At("04-01 12:00"))
		s.OK(ChangeTo(s, "app", "payg", "{}"))
		Must(s.Store.Publish(s.Ctx, workAt("2"), time.Time{}))
		s.Advance(At("04-03 12:00"))
		const rented = "  rented: {charges: [work, disk, rent]}\n"
		for _, c := range []struct {
			replaces billing.Version
			edits    []string
			says     string
		}{
			{1, []string{"USD", "EUR"}, "currency cannot change"},
			{1, []string{"Asia/Shanghai", "UTC"}, "timezone cannot change"},
			{1, []string{"cycle: day", "cycle: hour"}, "cycle cannot change"},
			{1, []string{rented, "", "  rent: {quantity: alive, price: 24}\n", ""}, "the plan rented is in use"},
			{1, []string{"  small:", "  tiny:"}, "the plan small is in use"},
			{1, []string{"east: {name: East}, ", ""}, "the region east is in use"},
			{1, []string{"{units: number}", "{units: number, kind: text}"}, "a stored work event of app"},
			{2, []string{"users: {default: 0}", "users: {default: 0}, team: text"}, "cannot read the resource app"},
			{2, []string{"disk: {size", "drive: {size", "event: disk", "event: drive"}, "holds a level of the meter size"},
			{3, nil, "must be a published version"},
		} {
			s.Unchanged(func() {
				_, err := s.Store.PublishCorrection(s.Ctx, Plain(c.edits...), c.replaces, "a slip")
				_, _, previewed := s.Store.PreviewEdition(s.Ctx, pricing.EditionPreview{Book: Plain(c.edits...), Replaces: c.replaces})
				if !strings.Contains(fmt.Sprint(err), c.says) || !strings.Contains(fmt.Sprint(previewed), c.says) {
					t.Errorf("%q: got %v and %v, want %q", c.edits, err, previewed, c.says)
				}
			})
		}
		s.Want("no reason", billing.FieldOf(Failure(s.Store.PublishCorrection(s.Ctx, workAt("3"), 1, " "))), "reason")
		// Nothing in the second version's span was on that plan, or is such an event.
		correct(s, Plain(rented, "", "  rent: {quantity: alive, price: 24}\n", "", "{units: number}", "{units: number, kind: text}"), 2)
	})
}
