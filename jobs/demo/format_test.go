package demo_test

import (
	"bytes"
	"compress/gzip"
	"flag"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/jobs"
	"meterbook/jobs/demo"
	"meterbook/store"
	. "meterbook/store/storetest"
)

var writeFixture = flag.Bool("fixture", false, "write the demo's database in the newest format into testdata")

// The demo stores nearly every kind of record, so its database stands for a release's installations too. A released
// format's file is never written again.
func TestEveryFormatOfTheDemoStillOpensAndInvoices(t *testing.T) {
	t.Parallel()
	if *writeFixture {
		makeFixture(t)
	}
	files := Must(filepath.Glob("testdata/format-*.db.gz"))
	if len(files) == 0 {
		t.Fatal("there is no fixture; run make fixture")
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			location := filepath.Join(t.TempDir(), "old.db")
			packed := Must(gzip.NewReader(bytes.NewReader(Must(os.ReadFile(file)))))
			if err := os.WriteFile(location, Must(io.ReadAll(packed)), 0o600); err != nil {
				t.Fatal(err)
			}
			s := Open(t, location, "")
			invoices := func() int { return len(Must(s.Store.Invoices(s.Ctx, "atlas", billing.Paging{})).Items) }
			before := invoices()
			s.OK(jobs.New(jobs.Config{Store: s.Store}).Advance(s.Ctx, Time("2026-09-01T06:00:00Z")))
			s.Want("atlas's new invoices", invoices()-before, "1")
		})
	}
}

func makeFixture(t *testing.T) {
	ctx, folder := t.Context(), t.TempDir()
	location, backup := filepath.Join(folder, "demo.db"), filepath.Join(folder, "backup.db")
	s := &Shop{T: t, Store: Must(store.Open(ctx, location, store.Options{Create: true, Disposable: true}))}
	Must(demo.Seed(ctx, s.Store, Time("2026-08-31T12:00:00Z"), func(int) {}))
	s.OK(s.Store.Close())
	s.OK(store.Backup(ctx, location, backup))

	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	Must(zip.Write(Must(os.ReadFile(backup))))
	s.OK(zip.Close())
	migrations := Must(os.ReadDir("../../store/db/migrations"))
	newest, _, _ := strings.Cut(migrations[len(migrations)-1].Name(), "_")
	s.OK(os.MkdirAll("testdata", 0o755))
	s.OK(os.WriteFile("testdata/format-"+newest+".db.gz", packed.Bytes(), 0o644))
}
