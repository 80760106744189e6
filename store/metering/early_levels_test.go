package metering_test

import (
	"testing"
	"time"

	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

func TestLevelsFromBeforeAResourcesStartKeepTheirOrder(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		// The resource started on 1 April at midnight, so both are dated in the period before its first.
		later := s.Event("app", "disk", At("03-31 23:59"), `{"size": 3}`)
		earlier := s.Event("app", "disk", At("03-31 23:58"), `{"size": 10}`)
		s.Want("outcomes", Ingest(s, later, earlier), "[stored stored]")
		s.Want("sent again", Ingest(s, later, earlier), "[duplicate duplicate]")
		s.Advance(At("04-03 01:00"))
		s.Want("the first period and the next", s.Totals("acme"), "3 3")

		s.Advance(At("05-10 01:00"))
		done := Must(s.Store.Archive(s.Ctx, metering.Retention{Folder: t.TempDir(), After: 35 * 24 * time.Hour}))
		s.Want("archived", done.Count > 0, "true")
		s.Advance(At("05-11 01:00"))
		s.WantBalance("acme", "880") // 40 days at 3.
	})
}
