package importer_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"meterbook/jobs/importer"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

// importPadded imports a workbook with a call on 1 April for each id, which it shows with five digits.
func importPadded(s *Shop, ids ...int) importer.Result {
	f := excelize.NewFile()
	s.OK(f.SetSheetRow("Sheet1", "A1", &[]any{"id", "time", "subject", "type"}))
	for i, id := range ids {
		s.OK(f.SetSheetRow("Sheet1", fmt.Sprint("A", i+2), &[]any{id, "2026-04-01", "old", "call"}))
	}
	s.OK(f.SetColStyle("Sheet1", "A", Must(f.NewStyle(&excelize.Style{CustomNumFmt: new("00000")}))))
	file := bytes.NewReader(Must(f.WriteToBuffer()).Bytes())
	return Must(importer.Run(s.Ctx, s.Store, file, file.Size(), importer.Request{Product: "p", SkipBad: true}))
}

// markAsFormat9 makes the events so far look as if the database had been upgraded after them.
func markAsFormat9(s *Shop) {
	s.OK(s.Exec(`INSERT INTO settings (name, value) SELECT 'last_format_9_event', CAST(MAX(seq) AS TEXT) FROM events`))
}

func TestAWorkbookThatFormat9StoredIsNotBilledAgain(t *testing.T) {
	each(t, func(_ *testing.T, s *Shop) {
		// Format 9 stored the plain numbers 123 and 124. The event 125 came after the upgrade, so 00125 is another.
		Must(run(s.Ctx, s, "123,2026-04-01,old,call\n124,2026-04-01 08:00,old,call\n", importer.Request{}))
		markAsFormat9(s)
		Must(run(s.Ctx, s, "125,2026-04-01,old,call\n", importer.Request{}))
		first := importPadded(s, 123, 124, 125)
		s.Want("duplicates, conflicts and new rows", []int{first.Duplicates, first.Refused.Count, first.Stored}, "[1 1 1]")
		s.Want("the new row as it is shown", Must(run(s.Ctx, s, "00125,2026-04-01,old,call\n", importer.Request{})).Duplicates, "1")
		s.Want("a second run", importPadded(s, 123, 125).Duplicates, "2")
		s.Advance("2026-04-02T18:00:00Z")
		s.WantBalance("acme", "9986") // A day's rent, and four calls.
	})
}

func TestASourceThatFormat9CalledNULLIsNotBilledAgain(t *testing.T) {
	each(t, func(_ *testing.T, s *Shop) {
		old := s.Event("old", "call", "2026-04-01T00:00:00Z", `{}`)
		old.Source = "NULL"
		s.OK(Must(s.Store.Ingest(s.Ctx, []metering.IncomingEvent{old}))[0].Err)
		markAsFormat9(s)
		file := strings.NewReader("id,time,subject,type,source\n" + string(old.ID) + ",2026-04-01,old,call,NULL\n")
		got := Must(importer.Run(s.Ctx, s.Store, file, file.Size(), importer.Request{Product: "p"}))
		s.Want("duplicates and new rows", []int{got.Duplicates, got.Stored}, "[1 0]")
	})
}
