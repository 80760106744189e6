package usagefile_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"

	"meterbook/billing/book"
)

// own is a table of one request at 09:30 in New York, with further columns.
func own(titles, cells string) string {
	return "id,time,subject,type," + titles + "\na,2026-04-01 09:30,shop,request," + cells + "\n"
}

func cloudEvent(data string) string {
	return `{"specversion":"1.0","id":"a","source":"s","type":"request","subject":"shop","time":"2026-04-01T13:30:00Z","data":` + data + "}\n"
}

func ignoring(names ...string) options { return options{Mapping: &book.Mapping{Ignore: names}} }

func scaled(o options, field, factor string) options {
	return adjusted(o, func(m *book.Mapping) { m.Scale = map[string]string{field: factor} })
}

var unread = []export{
	{name: "a number under another name", files: lines(own("hits", "5")), stop: `the column "hits" is not read…give --map calls=hits, or --ignore hits`},
	{name: "the likeliest field is suggested", files: lines(own("x,Bytes sent", "1,5")), stop: `…--map 'bytes=Bytes sent'…--map calls=x…`},
	{name: "a number with its unit", files: lines(own("calls,x", "1,5 GB")), stop: "…--map bytes=x…"},
	{name: "beside an empty column", files: lines(own("calls,bytes,n", ",1,5")), stop: "…--map calls=n…"},
	{name: "a choice", files: lines(own("level", "Gold")), stop: "…--map tier=level…"},
	{name: "a boolean", files: lines(own("hit", "yes")), stop: "…--map cached=hit…"},
	{name: "a count that looks like a comment", files: lines(own("# of calls", "5")), stop: "…--map 'calls=# of calls'…"},
	{name: "a required field", files: lines("id,time,subject,type,took\na,2026-04-01,shop,job,5\n"), stop: "…--map seconds=took…"},
	{name: "in one of several files", files: lines(own("calls", "5"), strings.Replace(own("n", "5"), "\na,", "\nb,", 1)), stop: "…--map calls=n…"},
	{name: "in CloudEvents", files: lines(cloudEvent(`{"usage":{"n":5}}`)), stop: "…--map calls=data.usage.n…"},
	{name: "outside the data", files: lines(cloudEvent(`{},"calls":5`)), stop: `the column "calls" is not read…`},
	{name: "ignored", files: lines(own("hits,t.a,t.b,u1", "5,1,2,3")), options: ignoring("HITS", "t", "u*"), rows: lines("a …"), notes: lines("ignored() 4 hits, t.a, t.b, u1")},
	{name: "ignored in CloudEvents", files: lines(cloudEvent(`{"n":5}`)), options: ignoring("n"), rows: lines("a …"), notes: lines("ignored() 1 data.n")},
	{name: "an ignored field is not read", files: lines(own("calls", "5")), options: ignoring("calls"), rows: lines("a …{}")},
	{name: "text is only reported", files: lines(own("calls,agent,empty", "5,curl,")), rows: lines(`…{"agent":"curl","calls":5}`),
		notes: lines("unread() 2 agent, empty", `absent(request) 4 bytes = 0, cached = false, tier = "basic", note = ""`)},
	{name: "a number beside the fields is only reported", files: lines(own("calls,bytes,ms", "5,1,30") + "b,2026-04-01,shop,request,,,30\n"),
		rows: lines("a …", "b …"), notes: lines("unread() 1 ms")},
	{name: "another type's field", files: lines(own("calls,bytes,seconds", "5,1,2") + "b,2026-04-01,shop,job,,,3\n"),
		rows: lines("a …", "b …"), notes: lines("unread_in_type(request) 1 seconds")},
	{name: "a field in another case", files: lines(cloudEvent(`{"CALLS":5}`)), rows: lines(fiveCalls), notes: lines("read_as(calls) 1 CALLS")},
	{name: "a class's column is absent", section: classes, files: lines(classHeader + "x\n1,shop,Out,2026-04-01,y\n"), rows: lines("bad line 2: …lacks Size (bytes)…")},
	{name: "a class leaves a field to its default", section: classes, files: lines(classHeader + "Size,Task\n1,shop,Out,2026-04-01,5,77\n"),
		rows: lines("1 …"), notes: lines("unread() 1 Task")},
	{name: "an empty cell", files: lines(own("calls", "5") + "b,2026-04-01,shop,request,\n"), rows: lines("a …", "b …"), notes: lines("defaulted(request) 1 calls = 1")},
	{name: "subjects that look alike", files: lines(own("calls", "5") + "b,2026-04-01,Shop.,request,1\n"), rows: lines("a …", "b …"),
		notes: lines("similar_subjects() 2 shop, Shop.")},
	{name: "twice", files: lines(own("x,x", "a,b")), stop: "line 1: the columns 5 …and 6…"},
	{name: "titles", files: lines("April\nBy,Ann\n" + own("calls", "5")), rows: lines(fiveCalls), notes: lines("titles() 2 line 1, line 2")},
	{name: "short row", files: lines(own("calls,bytes", "5")), rows: lines(fiveCalls), notes: lines("short_rows() 1 line 2")},
}

func TestWhatIsNotRead(t *testing.T) { checkExports(t, unread) }

func TestUnitsAndZonesInHeaders(t *testing.T) {
	sized := func(title string) []string { return lines(classHeader + title + "\n1,shop,Out,2026-04-01,5\n") }
	timed := func(title string) []string { return lines("customer," + title + "\nshop,2026-04-01 12:00\n") }
	at := func(title string) options { return mapped("request", "subject=customer", "time="+title) }
	checkExports(t, []export{
		{name: "another than the book's", section: classes, files: sized("Size (MB)"), stop: "the units differ…"},
		{name: "an unknown one", section: classes, files: sized("Size (blocks)"), stop: "the units differ…"},
		{name: "the same in other words", section: classes, files: sized("Size [B]"), rows: lines(`…{"bytes":5}`)},
		{name: "scaled", section: classes, files: sized("Size (KiB)"), options: scaled(options{}, "bytes", "1024"), rows: lines(`…{"bytes":5120}`)},
		{name: "the book names none", section: strings.Replace(classes, " (bytes)", "", 1), files: sized("Size (GB)"), stop: "the units differ…"},
		{name: "in a mapped name", files: lines(own("sentGiB", "5")), options: mapped("", "bytes=sentGiB"), stop: "the units differ…"},
		{name: "of time", files: lines("id,time,subject,type,took_ms\na,2026-04-01,p,job,5\n"), options: mapped("", "seconds=took_ms"), stop: "the units differ…"},
		{name: "thousands", files: lines(own("calls (000s)", "5")), stop: "the units differ…"},
		{name: "of a field without one", files: lines(own("MB", "5")), options: mapped("", "calls=MB"), rows: lines("a …"), notes: lines("units() 1 MB")},
		{name: "UTC", files: timed("createdUtc"), options: at("createdUtc"), rows: lines("…T12:00:00Z {}"), notes: lines("zone(UTC) 1 createdUtc")},
		{name: "an offset", files: timed("Time (UTC+5:30)"), options: byCustomer, rows: lines("…T06:30:00Z {}")},
		{name: "a name", files: timed("Time [Europe/Berlin]"), options: byCustomer, rows: lines("…T10:00:00Z {}")},
		{name: "Beijing", files: timed("时间（北京时间）"), options: at("时间"), rows: lines("…T04:00:00Z {}")},
		{name: "an abbreviation", files: timed("Time (PST)"), options: byCustomer, stop: "…PST…--timezone…"},
		{name: "an abbreviation, told", files: timed("Time (PST)"), rows: lines("…T19:00:00Z {}"),
			options: adjusted(at("Time"), func(m *book.Mapping) { m.Timezone = "America/Los_Angeles" })},
	})
}

var databaseOutput = []export{
	{name: "psql", rows: lines(fiveCalls), files: lines(" id | time | subject | type | calls\n----+------+---\n a | 2026-04-01 09:30 | shop | request | 5\n(1 row)\n")},
	{name: "mysql", rows: lines(fiveCalls),
		files: lines("+----+\n| id | time | subject | type | calls |\n+----+\n| a | 2026-04-01 09:30 | shop | request | 5 |\n+----+\n1 row in set (0.00 sec)\n")},
	{name: "a footer that counts more", files: lines(own("calls", "5") + "(2 rows affected)\n"), rows: lines(fiveCalls, "bad line 3: the footer counts 2 rows, but 1…")},
	{name: "nulls", files: lines(own("calls,bytes,cached,note,tier", `5,\N,None,NULL,<null>`)), rows: lines(fiveCalls), notes: lines("nulls() 4 bytes, cached, tier, note")},
	{name: "a null subject", files: lines(strings.Replace(own("calls", "5"), "shop", "NULL", 1)), rows: lines(`bad line 2: column "subject": it is empty`)},
	{name: "stray quotes between tabs", notes: lines("stray_quotes() 3 line 2, line 4, line 5"),
		files: lines(with("\t", own("note", `"a`)+"b,2026-04-01,p,request,5\"\nc,2026-04-01,p,request,\"x\" y\nd,2026-04-01,p,request,\"z\n")),
		rows:  lines(`a …{"note":"\"a"}`, `b …{"note":"5\""}`, `c …{"note":"\"x\" y"}`, `d …{"note":"\"z"}`)},
	{name: "a cell of two lines between tabs", files: lines(with("\t", own("note", "\"a\nb\""))), rows: lines(`a …{"note":"a\nb"}`)},
	{name: "stray quotes between commas", files: lines(own("note", `"a`) + "b,2026-04-01,p,request,5\"\n"), stop: "line 2 opens a quote that would take in the row on line 3…"},
}

func TestDatabaseOutput(t *testing.T) { checkExports(t, databaseOutput) }

func TestCodePagesThatPassForGBK(t *testing.T) {
	of := func(subject string) string { return strings.Replace(own("calls", "5"), "shop", subject, 1) }
	const asks = "line 2 is not UTF-8…--encoding…"
	checkExports(t, []export{
		{name: "Korean", files: lines(encode(korean.EUCKR, of("서울지점"))), stop: asks},
		{name: "Korean, by the book", section: "import: {encoding: euc-kr}", files: lines(encode(korean.EUCKR, of("서울지점"))), rows: lines("a 서울지점 …")},
		{name: "Big5", files: lines(encode(traditionalchinese.Big5, of("資料中心"))), stop: asks},
		{name: "EUC-JP", files: lines(encode(japanese.EUCJP, of("本社のデータ"))), stop: asks},
		{name: "Cyrillic", files: lines(encode(charmap.Windows1251, of("сервер"))), stop: asks},
		{name: "GBK", files: lines(encode(simplifiedchinese.GBK, of("数据中心"))), rows: lines("a 数据中心 …"), notes: lines("encoding(gbk) 1 ")},
	})
}

// edited writes a workbook of one request, whose last column has a title, and lets an edit change it.
func edited(title string, edit func(f *excelize.File) error) string {
	f := excelize.NewFile()
	must(errors.Join(f.SetSheetRow("Sheet1", "A1", &[]any{"id", "time", "subject", "type", title}),
		f.SetSheetRow("Sheet1", "A2", &[]any{"a", "2026-04-01 09:30", "shop", "request", 5}), edit(f)))
	out, err := f.WriteToBuffer()
	must(errors.Join(err, f.Close()))
	return out.String()
}

func formatted(title, cell string, value any, format string) []string {
	return lines(edited(title, func(f *excelize.File) error {
		style, err := f.NewStyle(&excelize.Style{CustomNumFmt: &format})
		return errors.Join(err, f.SetCellValue("Sheet1", cell, value), f.SetCellStyle("Sheet1", cell, cell, style))
	}))
}

func TestWhatAWorkbookShows(t *testing.T) {
	withSheet := func(hidden bool, rows ...[]any) []string {
		return lines(edited("calls", func(f *excelize.File) error {
			_, err := f.NewSheet("More")
			return errors.Join(err, f.SetSheetRow("More", "A1", &rows[0]), f.SetSheetRow("More", "A2", &rows[1]), f.SetSheetVisible("More", !hidden))
		}))
	}
	summary := withSheet(false, []any{"time", "subject", "type"}, []any{"2026-04-30", "shop", "request"})
	split := saved(false, map[string][][]any{"S": {
		{"customer", "date", "time", "calls"}, {"shop", time.Date(2026, 4, 1, 0, 0, 0, 0, time.UTC), 9*time.Hour + 30*time.Minute, 5},
	}})
	checkExports(t, []export{
		{name: "seconds", files: formatted("calls", "E2", 5.0/86400, "[ss]"), rows: lines(fiveCalls)},
		{name: "minutes", files: formatted("calls", "E2", 5.0/1440, "[m]"), rows: lines(fiveCalls)},
		{name: "a duration in parts", files: formatted("calls", "E2", 1.5, "[h]:mm:ss"), rows: lines(`bad row 2: …"36:00:00" is not a number`)},
		{name: "seconds of a minute", files: formatted("calls", "E2", 5.0/86400, "ss"), rows: lines("bad row 2: …not a number")},
		{name: "per cent", files: formatted("calls", "E2", 0.5, "0%"), rows: lines("bad row 2: …shown in %…")},
		{name: "per cent, told", files: formatted("calls", "E2", 0.05, "0%"), options: scaled(options{}, "calls", "100"), rows: lines(fiveCalls)},
		{name: "a unit", files: formatted("bytes", "E2", 5, `0.0" GB"`), rows: lines("bad row 2: …shown in GB…")},
		{name: "a unit of what is shown only", files: formatted("bytes", "E2", 5000000, `0.0,," MB"`), rows: lines(`…{"bytes":5000000}`)},
		{name: "accounting", files: formatted("calls", "E2", 5, `_(* #,##0_);_(* \(#,##0\);_(* "-"_)`), rows: lines(fiveCalls)},
		{name: "a padded number", files: formatted("calls", "E2", 5, "000"), rows: lines(fiveCalls)},
		{name: "a padded subject", files: formatted("calls", "C2", 42, "0000"), rows: lines("a 0042 …")},
		{name: "a subject in a template", files: formatted("calls", "C2", 12345, `"C-"00\-00`), rows: lines("a C-123-45 …")},
		{name: "a date and a time of day", files: lines(split), options: byCustomer, rows: lines(fiveCalls)},
		{name: "a sheet of something else", files: withSheet(false, []any{"id", "when"}, []any{"b", 1}), rows: lines(fiveCalls), notes: lines("unread_sheets() 1 More")},
		{name: "a hidden sheet", files: withSheet(true, []any{"id", "time", "subject", "type"}, []any{"b", "2026-04-01", "p", "request"}),
			rows: lines(fiveCalls), notes: lines("unread_sheets() 1 More")},
		{name: "a sheet that may be a summary", files: summary, stop: "…--sheet '*'"},
		{name: "all sheets", files: summary, options: options{Sheet: "*"}, rows: lines(fiveCalls, "row-…"), notes: lines("sheets() 2 Sheet1, More")},
		{name: "hidden and merged", rows: lines(fiveCalls), notes: lines("hidden_rows() 1 row 2", "merged_cells() 1 E2:E3"),
			files: lines(edited("calls", func(f *excelize.File) error {
				return errors.Join(f.SetRowVisible("Sheet1", 2, false), f.MergeCell("Sheet1", "E2", "E3"))
			}))},
	})
}
