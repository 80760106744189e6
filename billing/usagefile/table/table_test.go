package table_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/usagefile/table"
)

var columns = []table.Column{
	{Name: "id", Aliases: []string{"编号"}, Required: true},
	{Name: "cash", Kind: table.Number}, {Name: "expires_at", Kind: table.Time}, {Name: "renews", Kind: table.Boolean},
}

func read(file string) (lines []string, _ error) {
	t, err := table.Open(strings.NewReader(file), int64(len(file)), columns, table.Options{Zone: time.FixedZone("", 3600)})
	if err != nil {
		return nil, err
	}
	for row, err := range t.Rows() {
		switch {
		case err != nil:
			return lines, err
		case row.Err != nil:
			lines = append(lines, fmt.Sprint(row.Place, ": ", row.Err))
		default:
			lines = append(lines, fmt.Sprint(row.Place, ": ", row.Values))
		}
	}
	for _, n := range t.Notes {
		lines = append(lines, fmt.Sprint(n.Kind, n.Names))
	}
	return lines, nil
}

var files = map[string]string{
	"Customers\nID;Cash;Expires At;Renews;Notes\n007;1.500;03/04/2026;Yes;x\nb;2,5;25/04/2026;NULL;\n": "" +
		"line 3: map[cash:1500 expires_at:2026-04-03T00:00:00+01:00 id:007 renews:true]\n" +
		"line 4: map[cash:2.5 expires_at:2026-04-25T00:00:00+01:00 id:b]\ntitles[line 1]\nunread[Notes]\nnulls[Renews]",
	"编号,cash\na,much\n1.23457E+17,1\nb,1,500\n(3 rows)\n": `line 2: column "cash": "much" is not a number` + "\n" +
		`line 3: column "编号": 1.23457E+17 has lost digits: a spreadsheet rounded it; use the original file, or import the column into the spreadsheet as text` +
		"\nline 4: the row has 3 cells but the header has 2; a value with the separator in it needs quotes",
	`[{"id":"a","cash":1.5}]`: "line 1: map[cash:1.5 id:a]",
	"id;cash\na;1,500\n":      `line 2, column "cash": "1,500" can mean 1500 or 1.5, and nothing else in the file says which; give --decimal point or --decimal comma`,
	"name,cash\na,1\n":        "the header on line 1 lacks a column: id",
	"id,编号\n":                 `line 1: the columns 1 ("id") and 2 ("编号") mean the same; remove one`,
}

func TestTables(t *testing.T) {
	for file, want := range files {
		lines, err := read(file)
		if err != nil {
			lines = append(lines, err.Error())
		}
		if got := strings.Join(lines, "\n"); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func FuzzTable(f *testing.F) {
	for file := range files {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		if _, err := read(file); err != nil && billing.CodeOf(err) != billing.Invalid {
			t.Fatalf("%q is not an error to show", err)
		}
	})
}
