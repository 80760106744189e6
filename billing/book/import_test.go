package book_test

import (
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
)

const metered = `product: p
name: P
currency: USD
timezone: UTC
events: {use: {calls: {default: 1}, bytes: {default: 0}}}
meters: {n: {event: use, aggregate: sum, value: calls}}
`

func wantProblems(t *testing.T, cases map[string]string) {
	t.Helper()
	for rest, want := range cases {
		if !strings.Contains(rest, "charges") {
			rest += "\ncharges: {n: {quantity: n, price: 1}}"
		}
		if _, err := book.Load([]byte(metered + rest)); err == nil || !strings.HasPrefix(err.Error(), want) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%s\ngave %v\nwant %s", rest, err, want)
		}
	}
}

func TestAnImportSectionIsChecked(t *testing.T) {
	wantProblems(t, map[string]string{
		"import: {columns: {cals: N}}":                                 `line 7, column 20: unknown field "cals"; did you mean "calls"?`,
		"import: {type: call}":                                         `line 7, column 16: unknown event "call"`,
		"import: {set: {time: now}}":                                   `line 7, column 16: unknown field "time"`,
		"import: {scale: {bytes: 0}}":                                  `line 7, column 25: "0" is not a number above 0`,
		"import: {timezone: Mars}":                                     `line 7, column 20: "Mars" is not a time zone`,
		"import: {encoding: klingon}":                                  `line 7, column 20: "klingon" is not a code page`,
		"import: {dates: iso}":                                         `line 7, column 17: "iso" is not allowed here`,
		"import: {columns: {subject: S, time: T}, classes: {a: skip}}": `line 7, column 20: the column "class" is missing`,
	})
}

func TestSlipsOfTypingAreNamed(t *testing.T) {
	const tiers = "charges: {n: {quantity: n, tiers: [{up_to: "
	wantProblems(t, map[string]string{
		tiers + "5,000, price: 2}, {price: 1}]}}":              `line 7, column 44: "5,000" is not a number, because of its comma; write it like 5000`,
		tiers + "1,000,000, price: 2}, {price: 1}]}}":          `line 7, column 44: "1,000,000" is not a number, because of its comma; write it like 1000000`,
		"charges: {n: {quantity: n, price: 0,05}}":             `line 7, column 35: "0,05" is not a number, because of its comma; write it like 0.05`,
		"charges:\n  n:\n    quantity: n\n    price: 1.200,50": `line 10, column 12: "1.200,50" is not a number, because of its comma; write it like 1200.50`,
		"cycle:\u00a0day":  "line 7, column 7: this is a no-break space (U+00A0)",
		"cycle: day\u200b": "line 7, column 11: this is a special space (U+200B)",
		"cycle：day":        "line 7, column 6: this is a full-width colon",
		"charges:\n\u00a0\u00a0n: {quantity: n, price: 1}":        "line 8, column 1: this is a no-break space",
		"resource: site\u00a0web # à\u00a0voir\ncycle: fortnight": `line 8, column 8: "fortnight" is not allowed here`,
	})
}

func TestUndeclaredFieldsAreNamedBesideTheNearest(t *testing.T) {
	b, err := book.Load([]byte(metered + "charges: {n: {quantity: n, price: 1}}"))
	if err != nil {
		t.Fatal(err)
	}
	got := b.Events[0].Undeclared(billing.Data{"Calls": {}, "byte": {}, "owner": {}})
	if len(got) != 2 || got[0] != (book.Undeclared{Name: "Calls", Nearest: "calls"}) || got[1] != (book.Undeclared{Name: "byte", Nearest: "bytes"}) {
		t.Errorf("got %v", got)
	}
}
