package rows

import (
	"strings"
	"testing"

	"meterbook/billing"
)

func FuzzNumberFormat(f *testing.F) {
	for _, seed := range []string{"00000", `"A-"00\-00`, "[h]:mm", "[s]", `[Red]0.0,," MB";-0`, "0%"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, code string) {
		shown := parseFormat(code).show("789")
		for _, digit := range "789" {
			_, rest, found := strings.Cut(shown, string(digit))
			if !found {
				t.Fatalf("%q shows 789 without its %c", code, digit)
			}
			shown = rest
		}
	})
}

// FuzzSheets splits a file in every way that it may be read: by each separator, as a log, as JSON and from gzip.
func FuzzSheets(f *testing.F) {
	for _, seed := range []string{
		"a\tb\n\"x\t1\ny\t2\"\n", `1.2.3.4 - [01/Apr/2026:09:30:00 +0000] "GET \"/\"" 200`, "#Fields: a b\n1 -\n",
		`{"a":{"b":[1,{"c":null}]}}`, `{"n":1,"rows":[{"a":1},7]} {"rows":[]}`,
		"\x1f\x8b\x08\x00\x00\x00\x00\x00\x02\x03\x4b\xd4\x49\xe2\x02\x00",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := Open(strings.NewReader(text), int64(len(text)), Options{})
		if err != nil {
			return
		}
		for _, sheet := range file.sheets(nil) {
			for r, err := range sheet.Records(&Notes{}) {
				if err != nil && billing.CodeOf(err) != billing.Invalid {
					t.Fatalf("%q is not an error to show", err)
				}
				if len(r.Cells) > MaxColumns || r.Keys != nil && len(r.Keys) != len(r.Cells) {
					t.Fatalf("%s has %d cells and %d keys", r.Position, len(r.Cells), len(r.Keys))
				}
			}
		}
	})
}
