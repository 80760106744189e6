package metering_test

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/notice"
	"meterbook/store/db"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

// archiveFolder has the shop verified before the folder is removed, not after.
func archiveFolder(t *testing.T, s *Shop) string {
	folder := t.TempDir()
	t.Cleanup(func() {
		if !s.Tampered {
			s.Verify()
		}
		s.Tampered = true
	})
	return folder
}

func countEvents(s *Shop) (count int) {
	database := Must(db.Open(s.Ctx, s.Location, db.Options{}))
	s.OK(database.Run(s.Ctx, db.Read, func(tx *db.Tx) (err error) {
		count, err = db.Value[int](tx, `SELECT COUNT(*) FROM events`)
		return err
	}))
	s.OK(database.Close())
	return count
}

func TestArchivingMovesEventsAndKeepsTheLevelThatHolds(t *testing.T) {
	EachPlain(t, "1000", func(t *testing.T, s *Shop) {
		folder := archiveFolder(t, s)
		SendFiveDaysOfUsage(s)
		s.Want("files, and files of a second run", []int{ArchiveInto(s, folder), ArchiveInto(s, folder)}, "[2 0]")
		s.Want("the level, the voided one after it, and today's event", countEvents(s), "3")

		first := Must(s.Store.Bills(s.Ctx, "acme", bill.Filter{}, billing.Paging{})).Items[0]
		gone := Failure(s.Store.BillRecords(s.Ctx, first.ID, "app", "", billing.Paging{}))
		s.WantRefusal(gone, billing.Archived)
		name := billing.ReasonsOf(gone)[0].Subject
		text := Must(io.ReadAll(Must(gzip.NewReader(bytes.NewReader(Must(os.ReadFile(filepath.Join(folder, name))))))))
		s.Want("the file of 1 April", []any{
			name[:16], strings.Count(string(text), `"subject":"app"`),
		}, "[plain-2026-04-01 4]")

		s.Advance(At("04-07 12:00"))
		WantMoney(s, "acme", "495", "0") // 6 April is 3 of work and 7 of disk.
		s.Send("app", "disk", At("04-07"), `{"size": 2}`)
		s.Advance(At("04-10 12:00"))
		Work(s, "app", "", 1)
		s.Want("later files, and the events left", []int{ArchiveInto(s, folder), countEvents(s)}, "[2 2]")
		WantMoney(s, "acme", "489", "0")
	})
}

func TestArchivedPeriodsCountNothingTwiceAndTakeNothingNew(t *testing.T) {
	EachPlain(t, "1000", func(t *testing.T, s *Shop) {
		timed, untimed := SendFiveDaysOfUsage(s)
		ArchiveInto(s, archiveFolder(t, s))
		moved, changed := timed, untimed
		moved.Time, changed.Data = Time(At("04-06")), timed.Data
		events := []metering.IncomingEvent{
			{Event: timed},
			{Event: untimed},
			{Event: moved},
			{Event: changed},
			s.Event("app", "work", At("04-03 23:59"), `{"units": 1}`),
		}
		im := Must(s.Store.NewImport(s.Ctx, "plain", ""))
		for _, outcomes := range [][]metering.Outcome{
			Must(s.Store.Ingest(s.Ctx, events)), Must(im.Check(s.Ctx, events)), Must(im.Store(s.Ctx, events)),
		} {
			var got []any
			for _, o := range outcomes {
				if reasons := billing.ReasonsOf(o.Err); reasons != nil {
					got = append(got, reasons[0].Code)
				} else {
					got = append(got, o.Duplicate)
				}
			}
			s.Want("outcomes", got, "[true true event_conflict event_conflict archived]")
		}
		s.OK(im.Finish(s.Ctx, 0)) // It has 1 April rated again, now without its events.
		s.WantRefusal(s.Store.VoidEvent(s.Ctx, "test", "e4", "the level that stayed"), billing.Archived)
		Work(s, "app", "04-04", 5)
		s.Advance(At("04-06 18:00"))
		WantMoney(s, "acme", "500", "0")
	})
}

func TestAPeriodThatAwaitsSettlementIsNotArchived(t *testing.T) {
	EachPlain(t, "1000", func(t *testing.T, s *Shop) {
		folder := archiveFolder(t, s)
		SendFiveDaysOfUsage(s)
		Work(s, "app", "04-03", 20)
		s.Want("files before the adjustment", ArchiveInto(s, folder), "1")
		s.Advance(At("04-06 13:00"))
		s.Want("files after it", ArchiveInto(s, folder), "1")
		WantMoney(s, "acme", "485", "0")
		s.Want("the last event's number is not given out again", countEvents(s), "4")
	})
}

func TestVerifyNamesAnArchiveThatIsDamagedOrMissing(t *testing.T) {
	EachPlain(t, "1000", func(t *testing.T, s *Shop) {
		s.Tampered = true
		written := filepath.Join(t.TempDir(), "written")
		moved := written + "-moved"
		SendFiveDaysOfUsage(s)
		ArchiveInto(s, written)
		complaint := func() string { return strings.Join(Must(s.Store.Verify(s.Ctx, nil)).Mismatches, "\n") }
		s.OK(os.Rename(written, moved))
		if got := complaint(); !strings.Contains(got, "the archive plain-2026-04-01") {
			t.Errorf("without the files: %q", got)
		}
		s.Advance(At("04-07 12:00")) // Settlement needs none.
		s.Store.FindArchivesIn(moved)
		s.Want("with the new folder", complaint(), "")
		file := Must(filepath.Glob(filepath.Join(moved, "plain-2026-04-03*")))[0]
		s.OK(os.Truncate(file, Must(os.Stat(file)).Size()-1))
		if got := complaint(); !strings.Contains(got, filepath.Base(file)) {
			t.Errorf("with a short file: %q", got)
		}
	})
}

func TestAFailureToArchiveAlertsTheStaffAndLosesNothing(t *testing.T) {
	EachPlain(t, "1000", func(t *testing.T, s *Shop) {
		SendFiveDaysOfUsage(s)
		file := filepath.Join(t.TempDir(), "no folder")
		s.OK(os.WriteFile(file, nil, 0o600))
		_, err := s.Store.Archive(s.Ctx, metering.Retention{Folder: file})
		s.Want("failure, alerts and events", []any{
			err != nil, len(s.Notices("", notice.ArchiveFailed)), countEvents(s),
		}, "[true 1 456]")
	})
}
