package usagefile_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/unicode"

	"meterbook/billing/book"
	"meterbook/billing/usagefile"
)

const (
	header = "id,time,subject,type,bytes\n"
	rowA   = "a,2026-04-01 09:30:00,p,storage,7\n"
	rowB   = "b,2026-04-01 10:30:00,p,storage,8\n"
	eventA = `maxcompute-cn/a p storage 2026-04-01T01:30:00Z {"bytes":7}`
	eventB = `maxcompute-cn/b p storage 2026-04-01T02:30:00Z {"bytes":8}`
)

func with(separator, text string) string { return strings.ReplaceAll(text, ",", separator) }

// widened is one record with more columns.
func widened(titles, cells string) string {
	return "id,time,subject,type,bytes," + titles + "\na,2026-04-01 09:30:00,p,sql,7," + cells + "\n"
}

var both = lines(eventA, eventB)

var tables = []example{
	{name: "plain", file: header + rowA + rowB, want: both},
	{name: "no last line ending", file: header + rowA + strings.TrimSpace(rowB), want: both},
	{name: "CR", file: strings.ReplaceAll(header+rowA+rowB, "\n", "\r"), want: both},
	{name: "semicolons", file: with(";", header+rowA+rowB), want: both},
	{name: "padded", file: with(" | ", header+rowA+rowB), want: both},
	{name: "sep line", file: "sep=^\r\n" + with("^", header+rowA+rowB), want: both},
	{name: "title and empty rows", file: "[Usage] \"April\",,\nBy,Ann\n\n" + header + ",,,,\n" + rowA + " \n" + rowB + "\x1a", want: both},
	{name: "header in any case and width", file: "ＩＤ, Time ,SUBJECT,Type,Bytes\n" + rowA + rowB, want: both},
	{name: "separator after every row", file: header + strings.ReplaceAll(rowA+rowB, "\n", ",\n"), want: both},
	{name: "row numbers", file: "," + header + "0," + rowA + "1," + rowB, want: both},
	{name: "pasted in another order", file: header + rowA + "\uFEFFMay\nbytes,type,id,subject,time\n8,storage,b,p,2026-04-01 10:30\n", want: both},
	{name: "pasted with another separator", file: with(";", header+rowA) + header + rowB, want: both},
	{name: "header only", file: header},
	{name: "repeated", file: header + rowA + header + "a,2026-04-01T01:30:00Z,p,Storage,7.0\n", want: lines(eventA, "duplicate a")},
	{name: "same id", file: header + rowA + rowB + "a,2026-04-01 09:30:00,p,storage,9\n",
		want: lines(eventA, eventB, `bad line 4: id "a" is on both line 2 and line 4…`)},
	{name: "source column", file: "source," + header + "x," + rowA + "," + rowA, want: lines("x/a…", eventA)},
	{name: "source flag", file: "source," + header + "x," + rowA, options: options{Source: "y"}, want: lines("y/a…")},
	{name: "fields", file: widened("Failed,started,Team,#cost,complexity", "YES,2026/4/1 9:00,007,1.20,"),
		want: lines(`…{"Team":"007","bytes":7,"failed":true,"started":"2026-04-01T09:00:00+08:00"}`)},
	{name: "guards", file: widened("a,b,c,d,e,f", `'=1,''-1,'x,'',"'`+"\t"+`x","=""07"""`),
		want: lines(`…{"a":"=1","b":"'-1","bytes":7,"c":"'x","d":"''","e":"\tx","f":"07"}`)},
	{name: "cell of several lines", file: widened("statement", "\"SELECT \"\"a\"\",\n\n b\n\"") + "x\n",
		want: lines(`…"statement":"SELECT \"a\",\n\n b\n"}`, "bad line 6: …only one cell…")},

	{name: "record above the header", file: rowA + header + rowB, want: lines("bad line 1: …above the header…", eventB)},
	{name: "record above the header, in Unix time", file: "a,1775007000,p,storage,7\n" + header + rowB, want: lines("bad line 1: …above the header…", eventB)},
	{name: "another separator above the header", file: with(";", rowA) + header + rowB, want: lines("bad line 1: …above the header…", eventB)},
	{name: "another separator above a later header", file: header + rowA + with(";", rowB) + header, want: lines(eventA, "bad line 3: …only one cell…")},
	{name: "a later title with a date", file: header + rowA + "\"Usage, by project, all regions, 2026-04-01\"\n" + header + rowB, want: both},
	{name: "total", file: header + rowA + "Total,,,,7\n", want: lines(eventA, `bad line 3: column "subject": it is empty`)},
	{name: "no time", file: header + "a,,p,storage,7\n", want: lines(`bad line 2: column "time": it is empty…`)},
	{name: "unquoted thousands", file: "id,time,subject,type,bytes,owner\n" + rowA + "b,2026-04-01,p,storage,1,500,\n",
		want: lines(eventA, "bad line 3: …7 cells but the header has 6…")},
	{name: "cut off", file: header + rowA + "b,2026-04-01 10:30:00,p,stor", want: lines(eventA, "bad line 3: …cut off…")},
	{name: "value without a header", file: widened("", "x"), want: lines("bad line 2: column 6 …no header")},
	{name: "stray quote", file: header + `"a"x` + rowA[1:] + rowB, want: lines("bad line 2: …closing quote…", eventB)},
	{name: "rounded id", file: header + "1.23457E+17" + rowA[1:], want: lines(`bad line 2: column "id": …a spreadsheet rounded it…`)},
	{name: "open quote", file: header + `"` + rowA + rowB, want: lines("refused: line 2 opens a quote…")},
	{name: "missing column", file: "id;when;subject;type\n", want: lines("refused: the header on line 1 lacks a column: time. It has …")},
	{name: "column twice", file: widened("BYTES", "8"), want: lines("refused: line 1: the columns 5 …and 6…")},
	{name: "unit", file: "id,time,subject,type,bytes (GB)\n" + rowA, want: lines(`refused: the units differ: …"bytes (GB)"…`)},
	{name: "no header", file: rowA, want: lines("refused: there is no header…")},
	{name: "empty", file: "\uFEFF\n", want: lines("refused: the file is empty")},
	{name: "old workbook", file: "\xd0\xcf\x11\xe0", want: lines("refused: ….xls…")},
	{name: "unknown flag value", file: header, options: options{Dates: "iso"}, want: lines("refused: --dates must be…")},
}

func TestTables(t *testing.T) { check(t, tables) }

func TestAFieldThatTakesAColumnOfEveryRecordIsRefused(t *testing.T) {
	b, err := book.Load([]byte(`{product: p, name: P, currency: USD, timezone: UTC, cycle: day, events: {call: {Type: text}},
  meters: {calls: {event: call, aggregate: count}}, charges: {calls: {quantity: calls, price: 1}}, plans: {all: {charges: [calls]}}}`))
	if err != nil {
		t.Fatal(err)
	}
	const file = "ID,Time,Subject,Type\na,2026-04-01,p,call\n"
	if _, err := usagefile.Open(strings.NewReader(file), int64(len(file)), b, options{}); err == nil || !strings.Contains(err.Error(), "lacks a column: type") {
		t.Errorf("got %v", err)
	}
}

const exportHeader = "项目编号,计量信息编号,数据分类,存储（Byte）,SQL读取量(Byte),SQL 复杂度,公网下行流量(Byte),MR 作业计算,开始时间,结束时间\n"

const download = `maxcompute-cn/d 仓库 download 2026-04-01T01:00:00Z {"bytes":5,"network":"internal","started":"2026-04-01T09:00:00+08:00"}`

var exports = []example{
	{name: "the class picks the column", file: exportHeader + "仓库,q,ComputationSQL,junk,9,1.5,3,,2026-04-01 09:00,2026-04-01 09:05\n",
		want: lines(`maxcompute-cn/q 仓库 sql 2026-04-01T01:05:00Z {"bytes":9,"complexity":1.5,"started":"2026-04-01T09:00:00+08:00"}`)},
	{name: "no end time", file: exportHeader + "仓库,d,DownloadIn,,,,5,,2026-04-01 09:00,\n", want: lines(download)},
	{name: "short row", file: exportHeader + "仓库,d,DownloadIn,,,,5,2026-04-01 09:00,2026-04-01 09:00\n", want: lines(download)},
	{name: "short row, no end time", file: exportHeader + "仓库,d,DownloadIn,,,,5,2026-04-01 09:00,", want: lines(download)},
	{name: "short row, padded", file: exportHeader + "仓库,d,DownloadIn,,,,5,2026/4/1 9:00,2026/4/1 9:00,\n", want: lines(download)},
	{name: "English", file: "MeteringType,EndTime,DownloadEx,Spec,StartTime,ProjectId,MeteringId\nDownloadIn,,5,x,2026-04-01 09:00,仓库,d\n", want: lines(download)},
	{name: "unknown class", file: exportHeader + "仓库,s,spark,,,,,4,2026-04-01 09:00,\n", want: lines(`bad line 2: column "数据分类": "spark" is not a class…`)},
	{name: "priced cell empty", file: exportHeader + "仓库,q,ComputationSql,,9,,,,2026-04-01 09:00,\n", want: lines(`bad line 2: column "SQL 复杂度": it is empty…`)},
	{name: "rounded", file: exportHeader + "仓库,s,Storage,1.20259E+11,,,,,2026-04-01 09:00,\n",
		want: lines(`bad line 2: column "存储（Byte）": 1.20259E+11 has lost digits: a spreadsheet…`)},
}

func TestVendorExports(t *testing.T) { check(t, exports) }

func of(subject string) string { return header + strings.Replace(rowA, ",p,", ","+subject+",", 1) }

var encodings = []example{
	{name: "UTF-16 without a mark", file: encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), of("仓库")), want: lines("… 仓库 …")},
	{name: "GB18030", file: encode(simplifiedchinese.GB18030, of("数据仓库项目测试😀")), want: lines("… 数据仓库项目测试😀 …")},
	{name: "Western that is valid GBK", file: encode(charmap.Windows1252, of("Müllers Größe")), want: lines("… Müllers Größe …")},
	{name: "late accent", file: header + strings.Repeat("\n", 100_000) + encode(charmap.Windows1252, of("café")), want: lines("… café …")},
	{name: "one character", file: encode(simplifiedchinese.GBK, of("仓")), want: lines("refused: line 2 …--encoding…")},
	{name: "one character, told", file: encode(simplifiedchinese.GBK, of("仓")), options: options{Encoding: "gbk"}, want: lines("… 仓 …")},
	{name: "Cyrillic", file: encode(charmap.Windows1251, of("склад")), want: lines("refused: …--encoding…")},
	{name: "Japanese", file: encode(japanese.ShiftJIS, of("データ")), want: lines("refused: …--encoding…")},
	{name: "mixed", file: of("仓库") + encode(simplifiedchinese.GBK, of("数据仓库")), want: lines("refused: line 4 is not UTF-8 although…")},
	{name: "told wrongly", file: of("caf\xe9"), options: options{Encoding: "utf-8"}, want: lines("bad line 2: …--encoding")},
}

func TestEncodings(t *testing.T) { check(t, encodings) }

func TestLimits(t *testing.T) {
	check(t, []example{
		{name: "line", file: header + strings.Repeat("x", 2<<20), want: lines("refused: line 2 is longer than 1 MiB")},
		{name: "quoted cell", file: header + `"` + strings.Repeat("x\n", 1<<20), want: lines("refused: line 2 …within 1 MiB")},
		{name: "columns", file: header + strings.Repeat(",", 1000), want: lines("refused: line 2 has more than 1000 columns")},
		{name: "data", file: widened("note", strings.Repeat("x", 300<<10)), want: lines("bad line 2: data is larger than 256 KiB")},
		{name: "exponent", file: header + "a,2026-04-01,p,storage,1e999999999\n", want: lines("bad line 2: …not a number")},
		{name: "title", file: strings.Repeat("x\n", 101) + header, want: lines("refused: there is no header in the first 100 rows…")},
		{name: "event", file: `{"a":` + strings.Repeat("[", 2<<20), want: lines("refused: line 1: the event is larger…")},
	})
}
