package scenario

import (
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/store"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

// SendFiveDaysOfUsage leaves eachPlain's account at noon on 6 April, billed 17 + 7 + 457 + 7 + 7 = 495.
// It returns an event of 1 April with a time, and one without.
func SendFiveDaysOfUsage(s *Shop) (timed, untimed billing.Event) {
	timed, untimed = Work(s, "app", "04-01", 10), Work(s, "app", "", 1)
	s.Send("app", "disk", At("04-01"), `{"size": 5}`)
	s.Advance(At("04-02 12:00"))
	s.Send("app", "disk", At("04-01 12:00"), `{"size": 7, "note": {"text": "<迟到>\n"}}`)
	s.Advance(At("04-03 12:00"))
	wrong := s.Send("app", "disk", At("04-03"), `{"size": 100}`)
	s.OK(s.Store.VoidEvent(s.Ctx, wrong.Source, wrong.ID, "a slip"))
	many := make([]metering.IncomingEvent, 450)
	for i := range many {
		many[i] = s.Event("app", "work", "", `{"units": 1}`)
	}
	Must(s.Store.Ingest(s.Ctx, many))
	s.Advance(At("04-06 12:00"))
	Work(s, "app", "", 3)
	return timed, untimed
}

// ArchiveInto takes the periods that ended two days ago, and counts the files.
func ArchiveInto(s *Shop, folder string) int {
	return Must(s.Store.Archive(s.Ctx, metering.Retention{Folder: folder, After: 48 * time.Hour})).Count
}

// Work reports some units for a resource, at a time as for At or else now.
func Work(s *Shop, resource billing.ResourceID, at string, units int) billing.Event {
	s.T.Helper()
	if at != "" {
		at = At(at)
	}
	return s.Send(resource, "work", at, fmt.Sprintf(`{"units": %d}`, units))
}

func LinesOf(s *Shop, account billing.AccountID, index int) (lines []string) {
	for _, line := range s.Bills(account)[index].Lines() {
		lines = append(lines, fmt.Sprint(line.Charge, "=", line.Amount))
	}
	return lines
}

func Ingest(s *Shop, reports ...store.Report) []string {
	return OutcomeNames(Must(s.Store.Ingest(s.Ctx, reports)))
}

func OutcomeNames(outcomes []metering.Outcome) (words []string) {
	for _, outcome := range outcomes {
		switch reasons := billing.ReasonsOf(outcome.Err); {
		case len(reasons) > 0:
			words = append(words, string(reasons[0].Code))
		case outcome.Err != nil:
			words = append(words, string(billing.CodeOf(outcome.Err)))
		case outcome.Duplicate:
			words = append(words, "duplicate")
		default:
			words = append(words, "stored")
		}
	}
	return words
}

func ChangeTo(s *Shop, id billing.ResourceID, plan billing.PlanID, attributes string) error {
	return Failure(s.Store.ChangeResource(s.Ctx, id, plan, Must(billing.ParseData(attributes))))
}
