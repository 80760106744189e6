package metering_test

import (
	"os"
	"testing"

	"meterbook/billing"
	"meterbook/billing/usagefile"
	"meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

func TestARowKeepsOnlyAnIdentityThatFormat9Stored(t *testing.T) {
	archives := t.TempDir() // It must outlast the check of each database.
	scenario.EachFormat9(t, func(_ *testing.T, s *Shop) {
		// Format 9 stored e1 to e5, of which e1 is from 30 March 00:30.
		later := s.Event("app", "work", "", `{"units": 1}`)
		later.ID = "e6"
		s.OK(Must(s.Store.Ingest(s.Ctx, []metering.IncomingEvent{later}))[0].Err)
		im := Must(s.Store.NewImport(s.Ctx, "seats", ""))
		kept := func(shown, former billing.EventID, at string) billing.EventID {
			row := []metering.IncomingEvent{{Event: billing.Event{Source: "test", ID: shown, Time: Time(at)}}}
			s.OK(im.KeepFormat9Identities(s.Ctx, row, map[int]usagefile.Identity{0: {Source: "test", ID: former}}))
			return row[0].ID
		}
		const now = "2026-04-11T00:00:00Z"
		s.Want("the last that format 9 stored", kept("e005", "e5", now), "e5")
		s.Want("one that was stored since", kept("e006", "e6", now), "e006")
		s.Want("one that is stored both ways", kept("e6", "e5", now), "e6")

		Must(s.Store.Archive(s.Ctx, metering.Retention{Folder: Must(os.MkdirTemp(archives, "")), After: 5 * scenario.OneDay}))
		s.Want("an archived one", kept("e001", "e1", "2026-03-30T00:30:00Z"), "e1")
		s.Want("an archived one of another time", kept("e001", "e1", now), "e001")
	})
}
