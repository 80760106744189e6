package store_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/store"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

var writeFixture = flag.Bool("fixture", false, "write the database of the newest format into testdata")

// A released format's folder is never written again: it stands for every installation that has it.
func TestEveryFormatStillOpensAndBills(t *testing.T) {
	t.Parallel()
	if *writeFixture {
		migrations := Must(os.ReadDir("db/migrations"))
		newest, _, _ := strings.Cut(migrations[len(migrations)-1].Name(), "_")
		makeFixture(t, filepath.Join("testdata", "format-"+newest))
	}
	folders := Must(filepath.Glob("testdata/format-*"))
	if len(folders) == 0 {
		t.Fatal("there is no fixture; run make fixture")
	}
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) {
			location := filepath.Join(t.TempDir(), "old.db")
			if err := os.WriteFile(location, Gunzip(filepath.Join(folder, FixtureFile)), 0o600); err != nil {
				t.Fatal(err)
			}
			s := Open(t, location, "")
			s.Store.FindArchivesIn(folder)
			s.Verify()
			WantMoney(s, "acme", "505", "0")
			WantTerm(s, "prepaid", "active 05-06 12:00")
			Must(s.Store.SignIn(s.Ctx, "admin@example.com", FixturePassword, "test"))
			archived := s.Event("app", "work", At("04-01"), `{"units": 10}`)
			s.Want("a repeat of the first event", Must(s.Store.Ingest(s.Ctx, []metering.IncomingEvent{archived}))[0].Duplicate, "true")
			s.Advance(At("04-07 12:00"))
			WantMoney(s, "acme", "495", "0")
		})
	}
}

func makeFixture(t *testing.T, folder string) {
	// Not the test's own folder, whose name would differ in each fixture.
	archives := filepath.Join(os.TempDir(), "meterbook-fixture")
	t.Cleanup(func() { _ = os.RemoveAll(archives) })
	s := SQLite(t, At("04-01"))
	Must(s.Store.Publish(s.Ctx, Plain(), time.Time{}))
	s.Customer("acme", "USD", "1000")
	s.Resource("app", "acme", "plain", "")
	SendFiveDaysOfUsage(s)
	ArchiveInto(s, archives)
	s.Customer("prepaid", "USD", "2000")
	Grant(s, "prepaid", "100", "12-31")
	Buy(s, "prepaid", "plain", "small", 1)
	Resize(s, "prepaid", 2)
	Must(s.Store.AddUser(s.Ctx, billing.User{Email: "admin@example.com", Role: billing.Owner}, FixturePassword))

	backup := filepath.Join(t.TempDir(), "backup.db")
	s.OK(store.Backup(s.Ctx, s.Location, backup))
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	Must(zip.Write(Must(os.ReadFile(backup))))
	s.OK(errors.Join(zip.Close(), os.RemoveAll(folder), os.CopyFS(folder, os.DirFS(archives))))
	s.OK(os.WriteFile(filepath.Join(folder, FixtureFile), packed.Bytes(), 0o644))
}
