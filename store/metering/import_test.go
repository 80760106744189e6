package metering_test

import (
	"testing"

	"meterbook/billing"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

// oldUsage is from before the book, the account and the resource.
func oldUsage(s *Shop) []metering.IncomingEvent {
	return []metering.IncomingEvent{
		s.Event("old", "work", At("03-01 09:00"), `{"units": 1}`),
		s.Event("old", "work", At("03-02 09:00"), `{"units": 2}`),
		s.Event("old", "work", At("03-01 10:00"), `{"units": 4}`),
	}
}

func startImport(s *Shop, events []metering.IncomingEvent) *metering.Import {
	im := Must(s.Store.NewImport(s.Ctx, "plain", "acme"))
	Must(im.Check(s.Ctx, events))
	Must(im.Prepare(s.Ctx, false))
	return im
}

func TestADryRunOfAnImportTellsAllAndChangesNothing(t *testing.T) {
	EachPlain(t, "100", func(_ *testing.T, s *Shop) {
		s.Customer("other", "USD", "0")
		s.Resource("theirs", "other", "plain", "")
		stored := metering.IncomingEvent{Event: Work(s, "app", "04-01", 1)}
		changed := stored
		changed.Time = Time(At("04-01 00:01"))
		events := append(oldUsage(s), stored, changed, s.Event("theirs", "work", "", `{"units": 1}`),
			s.Event("bad", "work", "", `{"units": -1}`))
		s.Unchanged(func() {
			im := Must(s.Store.NewImport(s.Ctx, "plain", "acme"))
			s.Want("outcomes", OutcomeNames(Must(im.Check(s.Ctx, events))),
				"[stored stored stored duplicate event_conflict invalid invalid]")
			s.Want("to be created", Must(im.Prepare(s.Ctx, true)), "[old]")
		})
	})
}

func TestAnImportRefusesARowForTheReasonThatItsCheckGave(t *testing.T) {
	EachPlain(t, "100", func(_ *testing.T, s *Shop) {
		events := []metering.IncomingEvent{s.Event("unknown", "work", "", `{"units": 1}`)}
		im := Must(s.Store.NewImport(s.Ctx, "plain", ""))
		const want = `subject "unknown" is an unknown resource; specify an account to create it in`
		s.Want("checked", Must(im.Check(s.Ctx, events))[0].Err, want)
		s.Want("stored", Must(im.Store(s.Ctx, events))[0].Err, want)
	})
}

func TestAnInterruptedImportThatIsRunAgainBillsEachEventOnce(t *testing.T) {
	EachPlain(t, "100", func(_ *testing.T, s *Shop) {
		events := oldUsage(s)
		Must(startImport(s, events).Store(s.Ctx, events[:2]))
		s.Advance(At("04-01 00:10"))
		s.Want("half a file", s.Totals("acme"), "")

		im := startImport(s, events)
		s.Want("outcomes", OutcomeNames(Must(im.Store(s.Ctx, events))), "[duplicate duplicate stored]")
		s.OK(im.Finish(s.Ctx, 1))
		s.OK(s.Work(s.Ctx))
		s.Want("bills", s.Totals("acme"), "5 2")
	})
}

func TestWhatAnAbandonedImportStoredIsStillBilled(t *testing.T) {
	EachPlain(t, "100", func(_ *testing.T, s *Shop) {
		events := append(oldUsage(s), s.Event("untimed", "work", "", `{"units": 8}`))
		Must(startImport(s, events).Store(s.Ctx, events))
		s.Want("created for an event without a time",
			Local(Must(s.Store.Resource(s.Ctx, "untimed")).CreatedAt), "04-01 00:00")
		s.WantState("old", billing.Active)
		s.Advance(At("04-02 01:00"))
		s.Want("bills", s.Totals("acme"), "5 2 8")
	})
}
