package usagefile_test

import (
	"fmt"
	"strings"
	"testing"
)

func timesFile(times ...string) string {
	file := with(";", header)
	for i, text := range times {
		file += fmt.Sprintf("%d;%s;p;storage;7\n", i, text)
	}
	return file
}

func numbersFile(separator string, numbers ...string) string {
	file := with(separator, header)
	for i, text := range numbers {
		file += with(separator, fmt.Sprint(i, ",2026-04-01,p,storage,")) + `"` + text + "\"\n"
	}
	return file
}

func TestTimeSpellings(t *testing.T) {
	var examples []example
	for want, spellings := range map[string][]string{
		"… 2026-04-15T06:05:00Z …": {
			"2026-04-15 14:05", "2026-04-15T14:05:00", "2026/4/15 14:05", "2026.04.15 14:05:00", "20260415140500", "20260415T060500Z",
			"2026-04-15t06:05:00z", "2026-04-15 06:05:00 UTC", "2026-04-15 08:05:00+02", "2026-04-15T01:05:00-0500", "2026-04-15 14:05:00 +0800 CST",
			"15/04/2026 14:05", "4/15/2026 2:05 PM", "4/15/26 2:05:00 p.m.", "15.04.2026, 14:05", "15-Apr-26 14:05", "April 15th, 2026 at 2:05pm",
			"Wed, 15 Apr 2026 06:05:00 GMT", "2026年4月15日 14时05分", "2026/4/15 下午2:05:00", "２０２６-04-15 14：05", "1776233100", "1776233100000",
		},
		"… 2026-04-14T16:00:00Z …":        {"2026-04-15", "20260415", "2026年4月15日", "4/15/2026 12:00 AM", "2026-04-14 24:00:00"},
		"… 2026-04-15T06:05:00.123456Z …": {"2026-04-15 14:05:00.123456789", "15.04.2026 14:05:00,123456"},
		"… 2026-04-02T16:00:00Z …":        {"03.04.2026", "3 April 2026", "Apr 3, 2026"},
		`bad line 2: column "time": …`: {
			"2026-02-30", "13/13/2026", "2026-04-15 25:00", "2026-04-15 14:05 CST", "4/15/2026 14:05 PM", "14:05", "46127.5", "April 2026", "soon",
		},
	} {
		for _, text := range spellings {
			examples = append(examples, example{name: text, file: timesFile(text), want: lines(want)})
		}
	}
	check(t, examples)
}

func TestOrderOfDates(t *testing.T) {
	const march, april = "… 2026-03-04T04:00:00Z …", "… 2026-04-03T04:00:00Z …"
	const open = "03/04/2026 12:00"
	check(t, []example{
		{name: "alone", file: timesFile(open), want: lines(`refused: line 2, column "time": …--dates dmy or --dates mdy`)},
		{name: "ISO is no evidence", file: timesFile("2026-04-13", open), want: lines("refused: line 3…")},
		{name: "a month's name is no evidence", file: timesFile("13 Apr 2026", open), want: lines("refused: line 3…")},
		{name: "same either way", file: timesFile("04/04/2026"), want: lines("… 2026-04-03T16:00:00Z …")},
		{name: "day first", file: timesFile(open, "13/04/2026"), want: lines(april, "maxcompute…")},
		{name: "month first", file: timesFile(open, "04/13/2026"), want: lines(march, "maxcompute…")},
		{name: "mixed", file: timesFile(open, "04/13/2026", "13/04/2026"), want: lines("refused: …mixes…")},
		{name: "told", file: timesFile(open, "13/04/2026"), options: options{Dates: "mdy"}, want: lines(march, "bad line 3: …under --dates mdy")},
		{name: "short year", file: timesFile("26/04/03 12:00"), want: lines("refused: …--dates dmy or --dates ymd")},
		{name: "short year, told", file: timesFile("26/04/03 12:00"), options: options{Dates: "ymd"}, want: lines(april)},
	})
}

func TestNumberSpellings(t *testing.T) {
	var examples []example
	for want, spellings := range map[string][]string{
		`…{"bytes":1234567.5}`: {"1,234,567.50", "1.234.567,5", "1 234 567,5", "1\u202f234\u00a0567.5", "1’234’567.5", "12,34,567.5", "1.2345675E+06"},
		`…{"bytes":0.125}`:     {"0.125", "0,125", ".125", "+0.125", "1.25E-01", "０．１２５"},
		`…{"bytes":1500000}`:   {"1,500,000", "1.500.000", "1.5e6", "1.5e+06", "01500000", "1500000."},
		"bad …spreadsheet…":    {"3.33508E+11", "3,33508E+11", "1E+11", "1.83E+09"},
		"bad …not a number":    {"1,50,0", "1.5.0", "12 34", "7 GB", "50%", "NaN", "-", "0x10", "1e", strings.Repeat("1", 200)},
	} {
		for _, text := range spellings {
			examples = append(examples, example{name: text, file: numbersFile(";", text), want: lines(want)})
		}
	}
	check(t, examples)
}

func TestDecimalMark(t *testing.T) {
	const small, large = `…{"bytes":1.5}`, `…{"bytes":1500}`
	check(t, []example{
		{name: "alone", file: numbersFile(",", "7", "1,500"), want: lines(`refused: line 3, column "bytes": …--decimal point or --decimal comma`)},
		{name: "point between commas", file: numbersFile(",", "1.500"), want: lines(small)},
		{name: "point between semicolons", file: numbersFile(";", "1.500"), want: lines("refused: …--decimal…")},
		{name: "later comma", file: numbersFile(",", "1,500", "1.500", "1,5"), want: lines(small, large, small)},
		{name: "later point", file: numbersFile(";", "1,500", "1.500", "1.5"), want: lines(large, small, small)},
		{name: "mixed", file: numbersFile(";", "1,500", "1,5", "1.5"), want: lines("refused: …mixes…")},
		{name: "another writer is no evidence", file: numbersFile(",", "1.5") + numbersFile(";", "1,500"), want: lines("refused: line 4…")},
		{name: "told", file: numbersFile(";", "1,500", "1.5"), options: options{Decimal: "comma"}, want: lines(small, "bad line 3: …--decimal comma")},
	})
}
