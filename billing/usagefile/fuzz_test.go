package usagefile_test

import (
	"cmp"
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/usagefile"
)

func FuzzRead(f *testing.F) {
	for _, e := range slices.Concat(tables, exports, encodings, jsonFiles) {
		if len(e.file) < 2000 {
			f.Add(e.file, uint8(0))
		}
	}
	f.Add(timesFile("4/15/26 2:05 PM", "15 Apr 2026 06:05:00 +0100", "2026年4月15日", "1776233100"), uint8(0))
	f.Add(numbersFile(";", "1.234,5", "1,500", "3,3E+11"), uint8(1))
	f.Add(packed(rowWith("<c><v>7</v></c>")), uint8(0))
	// Changing a zip only breaks its checksum, so a sheet's XML is fuzzed before it is packed.
	const asSheet = 3
	for cell := range cells {
		f.Add(rowWith(cell), uint8(asSheet))
	}
	choices := [...]options{{}, {Dates: "dmy", Decimal: "comma"}, {Dates: "ymd", Encoding: "gbk"}, asSheet: {}}
	f.Fuzz(func(t *testing.T, file string, choice uint8) {
		choice %= uint8(len(choices))
		if choice == asSheet {
			file = packed(file)
		}
		rows, err := read(file, choices[choice])
		if err != nil && billing.CodeOf(err) != billing.Invalid {
			t.Fatalf("the refusal %q is not one to show", err)
		}
		for _, row := range rows {
			switch {
			case row.Percent < 0 || row.Percent > 100:
				t.Fatalf("%s is at %d%%", row.Place, row.Percent)
			case row.Err != nil && billing.CodeOf(row.Err) != billing.Invalid:
				t.Fatalf("%s: %q is not an error to show", row.Place, row.Err)
			case row.Err == nil && row.Event.Time.IsZero():
				t.Fatalf("%s has no time", row.Place)
			case row.Err == nil:
				checkStorable(t, row.Event)
			}
		}
	})
}

func checkStorable(t *testing.T, e billing.Event) {
	t.Helper()
	if err := e.Check(); err != nil || !e.Time.Equal(e.Time.Truncate(billing.Precision)) {
		t.Fatalf("%v was accepted: %v", e, err)
	}
	if text := e.Data.JSON(); !json.Valid([]byte(text)) || !utf8.ValidString(text) {
		t.Fatalf("the data %q is not JSON", text)
	}
}

func FuzzParseCloudEvent(f *testing.F) {
	f.Add(jsonA)
	f.Add(envelope + `,"data_base64":"eyJuIjo3fQ=="}`)
	for text := range badEvents {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		e, err := usagefile.ParseCloudEvent(text)
		if err != nil {
			if billing.CodeOf(err) != billing.Invalid {
				t.Fatalf("%q is not an error to show", err)
			}
			return
		}
		checkStorable(t, e)
		var object map[string]json.RawMessage
		var id billing.EventID
		if json.Unmarshal([]byte(text), &object) != nil || json.Unmarshal(object["id"], &id) != nil || id != e.ID {
			t.Fatalf("the id is %q, but encoding/json reads %q", e.ID, id)
		}
	})
}

// FuzzMapped reads exports, logs and plain JSON under several mappings, as they are and packed with gzip.
func FuzzMapped(f *testing.F) {
	choices := []export{
		{options: byCustomer}, {options: ofAccessLog}, {section: classes},
		{options: adjusted(mapped("request", "subject=req.host", "time=at"), func(m *book.Mapping) { m.Key = lines("at", "n.0.v") })},
	}
	books := []*book.Book{siteWith(""), siteWith(""), siteWith(classes), siteWith("")}
	for i, e := range slices.Concat(mappings, unread, databaseOutput) {
		f.Add(e.files[0], uint8(i))
	}
	f.Add(accessLog, uint8(1))
	f.Fuzz(func(t *testing.T, file string, choice uint8) {
		b, o := books[choice%4], choices[choice%4].options
		if choice > 250 {
			file = gzipped(file)
		}
		in := usagefile.Input{File: strings.NewReader(file), Size: int64(len(file))}
		wantShown := func(err error) {
			if err != nil && billing.CodeOf(err) != billing.Invalid {
				t.Fatalf("%q is not an error to show", err)
			}
		}
		_, err := usagefile.Inspect(in, b, o)
		wantShown(err)
		twice, err := usagefile.OpenAll([]usagefile.Input{in, in}, b, o)
		wantShown(err)
		if err != nil {
			return
		}
		balance := 0 // Whatever counts in the first copy is a duplicate in the second.
		for row, err := range twice.Rows() {
			wantShown(cmp.Or(err, row.Err))
			switch {
			case err != nil:
				return
			case row.Err == nil && !row.Duplicate:
				checkStorable(t, row.Event)
				balance++
			case row.Err == nil:
				balance--
			}
		}
		wantShown(twice.Report().Err())
		if balance > 0 {
			t.Fatalf("%d rows count twice", balance)
		}
	})
}
