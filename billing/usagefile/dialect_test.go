package usagefile_test

import (
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

// job is a record in terms that owe nothing to the reader.
type job struct {
	time        time.Time
	thousandths int64
	owner       string
}

func pick[T any](t *rapid.T, label string, choices ...T) T {
	return rapid.SampledFrom(choices).Draw(t, label)
}

func drawJobs(t *rapid.T) []job {
	jobs := rapid.SliceOfN(rapid.Custom(func(t *rapid.T) job {
		return job{
			time:        time.Unix(rapid.Int64Range(1.6e9, 1.8e9).Draw(t, "time"), 0).In(time.FixedZone("", 8*3600)),
			thousandths: rapid.Int64Range(0, 1e14).Draw(t, "thousandths"),
			owner:       pick(t, "owner", "Ann", `Lee, "Bo"; a|b`, "two\nlines", "=1+1", "数据平台"),
		}
	}), 0, 8).Draw(t, "jobs")
	// One record that can be read in only one way decides all the others.
	decisive := job{time: time.Date(2026, 4, 25, 9, 0, 0, 0, time.FixedZone("", 8*3600)), thousandths: 500, owner: "Ann"}
	return slices.Insert(jobs, rapid.IntRange(0, len(jobs)).Draw(t, "place"), decisive)
}

func spell(thousandths int64, grouping, mark string) string {
	whole := strconv.FormatInt(thousandths/1000, 10)
	for at := len(whole) - 3; at > 0; at -= 3 {
		whole = whole[:at] + grouping + whole[at:]
	}
	return whole + strings.TrimRight(fmt.Sprintf("%s%03d", mark, thousandths%1000), "0"+mark)
}

func drawTable(t *rapid.T, jobs []job) [][]string {
	layout := pick(t, "time", time.RFC3339, time.DateTime, "02/01/2006 15:04:05", "1/2/2006 3:04:05 PM", "2.1.2006 15:04:05", "2006年1月2日 15:04:05", time.RFC1123Z)
	marks := pick(t, "marks", [2]string{"", "."}, [2]string{",", "."}, [2]string{"", ","}, [2]string{".", ","}, [2]string{" ", ","})
	titles := pick(t, "header", "id,time,subject,type,core_seconds,owner", "ID,Time,Subject,Type,Core Seconds,OWNER")
	var rows [][]string
	var order []int
	add := func(cells ...string) {
		row := make([]string, len(cells))
		for i, from := range order {
			row[i] = cells[from]
		}
		rows = append(rows, row)
	}
	for i, j := range jobs {
		if i == 0 || rapid.Bool().Draw(t, "pasted") {
			rows = append(rows, pick(t, "above", []string{""}, []string{"Usage"}, []string{"", "", ""}))
			order = rapid.Permutation([]int{0, 1, 2, 3, 4, 5}).Draw(t, "order")
			add(strings.Split(titles, ",")...)
		}
		add(strconv.Itoa(i), j.time.Format(layout), "数据仓库", "mapreduce", spell(j.thousandths, marks[0], marks[1]), strings.Replace(j.owner, "=", "'=", 1))
	}
	return rows
}

func drawFile(t *rapid.T, rows [][]string) string {
	separator, ending := pick(t, "separator", ",", ";", "\t", "|", "xlsx"), pick(t, "ending", "\n", "\r\n", "\r")
	quoteAll := rapid.Bool().Draw(t, "quote all")
	var sheet [][]any
	var text []string
	for _, row := range rows {
		var values []any
		for i, cell := range row {
			values = append(values, cell)
			if quoteAll || strings.ContainsAny(cell, "\"\n"+separator) {
				row[i] = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
			}
		}
		sheet, text = append(sheet, values), append(text, strings.Join(row, separator))
	}
	if separator == "xlsx" {
		return saved(false, map[string][][]any{"Usage": sheet})
	}
	e := pick[encoding.Encoding](t, "encoding", unicode.UTF8, unicode.UTF8BOM, simplifiedchinese.GBK,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM))
	return encode(e, strings.Join(text, ending)+pick(t, "last", "", ending))
}

func TestEveryDialectGivesTheSameEvents(t *testing.T) {
	if flag.Lookup("rapid.seed").Value.String() == "0" {
		must(flag.Set("rapid.seed", "1"))
	}
	rapid.Check(t, func(t *rapid.T) {
		jobs := drawJobs(t)
		var want []string
		for i, j := range jobs {
			want = append(want, fmt.Sprintf(`maxcompute-cn/%d 数据仓库 mapreduce %s {"core_seconds":%s,"owner":%q}`,
				i, j.time.UTC().Format(time.RFC3339), spell(j.thousandths, "", "."), j.owner))
		}
		if got := describe(drawFile(t, drawTable(t, jobs)), options{}); !slices.Equal(got, want) {
			t.Fatalf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
		}
	})
}
