package backup_test

import (
	"os"
	"path/filepath"
	"testing"
	"time"

	"meterbook/billing/notice"
	"meterbook/jobs/backup"
	"meterbook/store"
	. "meterbook/store/storetest"
)

const start = "2026-04-01T00:00:00Z"

func TestABackupIsTakenWhenDueAndRestoresToTheSameBills(t *testing.T) {
	s, folder := SQLite(t, start), t.TempDir()
	s.Publish("starter")
	s.Customer("acme", "USD", "10")
	s.Resource("app", "acme", "api", "")
	s.Send("app", "request", "", `{"calls": 3000}`) // 2,000 over the allowance, at 0.001.
	s.Advance("2026-04-02T02:00:00Z")
	for _, name := range []string{"meterbook-20200101T000000Z.db", "meterbook-20200102T000000Z.db", "meterbook-before-the-move.db"} {
		s.OK(os.WriteFile(filepath.Join(folder, name), nil, 0o600))
	}
	run := func() int { // A new schedule each time, as after a restart.
		return Must((&backup.Schedule{Store: s.Store, Database: s.Location, Folder: folder, Every: time.Hour, Keep: 2}).Run(s.Ctx)).Count
	}
	s.Want("backups of two runs", []int{run(), run()}, "[1 0]")
	files := Must(os.ReadDir(folder))
	if len(files) != 3 || files[0].Name() != "meterbook-20200102T000000Z.db" || files[2].Name() != "meterbook-before-the-move.db" {
		t.Fatalf("the folder has %v", files)
	}
	restored := filepath.Join(t.TempDir(), "restored.db")
	Must(store.Restore(s.Ctx, filepath.Join(folder, files[1].Name()), restored))
	s.Want("the restored balance", Open(t, restored, "").Account("acme").Cash, "8")
}

func TestAFailedBackupAlertsTheStaffOnceAndWaits(t *testing.T) {
	s := SQLite(t, start)
	broken := func() *backup.Schedule {
		return &backup.Schedule{Store: s.Store, Database: s.Location, Folder: filepath.Join(s.Location, "below a file"), Every: time.Hour, Keep: 1}
	}
	var failed []bool
	first := broken()
	for _, schedule := range []*backup.Schedule{first, first, broken()} {
		_, err := schedule.Run(s.Ctx)
		failed = append(failed, err != nil)
	}
	s.Want("failures and alerts", []any{failed, len(s.Notices("", notice.BackupFailed))}, "[[true false true] 1]")
}
