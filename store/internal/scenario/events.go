package scenario

import (
	"fmt"

	"meterbook/billing"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

// Work reports some units for a resource, at a time as for At or else now.
func Work(s *Shop, resource billing.ResourceID, at string, units int) billing.Event {
	s.T.Helper()
	if at != "" {
		at = At(at)
	}
	return s.Send(resource, "work", at, fmt.Sprintf(`{"units": %d}`, units))
}

// Ingest sends events, and returns the names of their outcomes.
func Ingest(s *Shop, reports ...metering.IncomingEvent) []string {
	return OutcomeNames(Must(s.Store.Ingest(s.Ctx, reports)))
}

// OutcomeNames returns "stored", "duplicate" or the error's code for each outcome.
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
