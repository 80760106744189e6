package usagefile_test

import (
	"archive/zip"
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/rating"
	"meterbook/billing/usagefile"
)

func TestRowsCanBeReadAgain(t *testing.T) {
	for _, file := range []string{header + rowA + rowB, jsonA + jsonB, packed(rowWith("<c><v>7</v></c>"))} {
		f, err := usagefile.Open(strings.NewReader(file), int64(len(file)), warehouse, options{})
		must(err)
		for _, err := range f.Rows() {
			must(err)
			break
		}
		percent := 0
		for row, err := range f.Rows() {
			if err != nil || row.Err != nil || row.Duplicate || row.Percent <= percent {
				t.Errorf("after %d%% came %+v, %v", percent, row, err)
			}
			percent = row.Percent
		}
		if percent < 90 {
			t.Errorf("the last row is at %d%%", percent)
		}
	}
}

func TestRepeatsAreFoundAmongManyRows(t *testing.T) {
	const count = 3000
	var file strings.Builder
	for i := range 2 * count {
		fmt.Fprintf(&file, "%d,2026-04-01,p,storage,%d\n", i%count, i%count+i/count*(i%2))
	}
	rows, err := read(header+file.String(), options{})
	must(err)
	for i, row := range rows {
		again, changed := i >= count, i >= count && i%2 == 1
		if row.Duplicate != (again && !changed) || (row.Err != nil) != changed ||
			changed && !strings.Contains(row.Err.Error(), fmt.Sprintf("line %d and line %d", i-count+2, i+2)) {
			t.Fatalf("row %d is %+v", i, row)
		}
	}
}

const million = 1_000_000

// writeRows fills a pattern with a row's number (1), time (2) and project (3).
func writeRows(w io.Writer, before, pattern, after string) {
	out := bufio.NewWriter(w)
	_, _ = out.WriteString(before) // Flush reports any error.
	for i := range million {
		_, _ = fmt.Fprintf(out, pattern, i, time.Unix(1775000000+int64(2*i), 0).UTC().Format(time.RFC3339), i%100)
	}
	_, _ = out.WriteString(after)
	must(out.Flush())
}

const longID = "7c9e6679-7425-40de-944b-%012[1]d"

func writeWorkbook(w io.Writer) {
	small := packed("")
	from, err := zip.NewReader(strings.NewReader(small), int64(len(small)))
	must(err)
	archive := zip.NewWriter(w)
	must(errors.Join(archive.Copy(from.File[0]), archive.Copy(from.File[1])))
	part, err := archive.Create("xl/sharedStrings.xml")
	must(err)
	writeRows(part, "<sst>", "<si><t>"+longID+"</t></si>", "</sst>")
	part, err = archive.Create("xl/s.xml")
	must(err)
	writeRows(part, "<worksheet><row>"+inline("id", "time", "subject", "type", "bytes")+"</row>",
		`<row><c t="s"><v>%[1]d</v></c>`+inline("%[2]s", "p%[3]d", "sql")+"<c><v>%[1]d</v></c></row>", "</worksheet>")
	must(archive.Close())
}

// BenchmarkMillionRows reads and rates a file. MB is all that the process has
// taken from the system, so run one format at a time.
func BenchmarkMillionRows(b *testing.B) {
	for format, write := range map[string]func(io.Writer){
		"csv": func(w io.Writer) { writeRows(w, header, longID+",%[2]s,p%[3]d,sql,%[1]d\n", "") },
		"json": func(w io.Writer) {
			writeRows(w, "", `{"specversion":"1.0","id":"`+longID+`","source":"s","type":"sql","time":"%[2]s","subject":"p%[3]d","data":{"bytes":%[1]d}}`+"\n", "")
		},
		"xlsx": writeWorkbook,
		"mapped": func(w io.Writer) {
			writeRows(w, "Project,Created (UTC),Trace,Scanned\n", "p%[3]d,%[2]s,"+longID+",%[1]d\n", "")
		},
		"nested-gzip": func(w io.Writer) {
			packed := gzip.NewWriter(w)
			writeRows(packed, "", `{"Created (UTC)":"%[2]s","Project":"p%[3]d","job":{"trace":"`+longID+`"},"Scanned":%[1]d}`+"\n", "")
			must(packed.Close())
		},
	} {
		b.Run(format, func(b *testing.B) {
			file, err := os.Create(filepath.Join(b.TempDir(), "usage"))
			must(err)
			defer func() { must(file.Close()) }()
			write(file)
			var o options
			if format == "mapped" || format == "nested-gzip" { // Neither has ids.
				o = mapped("sql", "subject=Project", "time=Created (UTC)", "bytes=Scanned")
			}
			for b.Loop() {
				rate(file, o)
			}
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(memory.Sys/1e6), "MB")
		})
	}
}

func rate(file *os.File, o options) {
	size, err := file.Seek(0, io.SeekEnd)
	must(err)
	f, err := usagefile.Open(file, size, warehouse, o)
	must(err)
	plan, err := warehouse.ChoosePlan("")
	must(err)
	region, err := warehouse.ChooseRegion("")
	must(err)
	history := billing.History{{From: rating.Earliest, Plan: plan.ID, State: billing.Active}}
	intake, run := rating.NewIntake(warehouse), rating.NewRun(warehouse)
	var resources []rating.Resource
	for row, err := range f.Rows() {
		must(errors.Join(err, row.Err))
		usage, err := intake.Read(row.Event)
		must(err)
		resource := rating.Resource{ID: row.Event.Subject, Region: region.ID, History: history}
		run.Add(resource, usage)
		if len(resources) < 100 {
			resources = append(resources, resource)
		}
	}
	_, err = run.Close(run.Span(), resources, billing.AccountRates{})
	must(err)
}

func BenchmarkParseCloudEvent(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		_, err := usagefile.ParseCloudEvent(jsonA)
		must(err)
	}
}
