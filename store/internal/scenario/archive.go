package scenario

import (
	"time"

	"meterbook/billing"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

// SendFiveDaysOfUsage leaves EachPlain's account at noon on 6 April, billed 17 + 7 + 457 + 7 + 7 = 495.
// It returns an event of 1 April with a time, and one without.
func SendFiveDaysOfUsage(s *Shop) (timed, untimed billing.Event) {
	timed = Work(s, "app", "04-01", 10)
	untimed = Work(s, "app", "", 1)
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
