package importer_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/xuri/excelize/v2"

	"meterbook/jobs/importer"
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

func TestAWorkbookThatFormat9StoredIsNotBilledAgain(t *testing.T) {
	each(t, func(_ *testing.T, s *Shop) {
		// Format 9 stored the plain numbers, as these rows do.
		Must(run(s.Ctx, s, "123,2026-04-01,old,call\n124,2026-04-01 08:00,old,call\n", importer.Request{}))
		first := importPadded(s, 123, 124, 125)
		s.Want("duplicates, conflicts and new rows", []int{first.Duplicates, first.Refused.Count, first.Stored}, "[1 1 1]")
		s.Want("the new row as it is shown", Must(run(s.Ctx, s, "00125,2026-04-01,old,call\n", importer.Request{})).Duplicates, "1")
		s.Want("a second run", importPadded(s, 123, 125).Duplicates, "2")
		s.Advance("2026-04-02T18:00:00Z")
		s.WantBalance("acme", "9987") // A day's rent, and three calls.
	})
}
