package rating_test

import (
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/rating"
)

func TestIntake(t *testing.T) {
	intake := rating.NewIntake(load(t, "charges: {c: {quantity: sum, price: 1}}"))
	r := billing.Resource{Plan: "standard", CreatedAt: hour(0), ReleasedAt: hour(5)}
	for _, c := range []struct {
		event billing.Event
		says  string // Empty if it is taken.
	}{
		{use("a", 0, `"n": "7", "other": [1]`), ""},
		{use("a", 11, `"n": 1, "started": "2026-04-01 04:00"`), ""},
		{billing.Event{Type: "used", Time: hour(1)}, `did you mean "use"?`},
		{use("a", 1, ``), "data.n is missing"},
		{use("a", 1, `"n": null`), "data.n is missing"},
		{use("a", 1, `"n": "many"`), "not a number"},
		{use("a", 1, `"n": true`), "not a number"},
		{use("a", 1, `"n": [1]`), "not a list"},
		{use("a", 1, `"n": 1, "who": false`), "must be a text"},
		{use("a", 1, `"n": 1, "failed": 1`), "neither true nor false"},
		{use("a", 1, `"n": -1`), "negative"},
		{use("a", 1, `"n": 1e999999999`), "out of range"},
		{use("a", 1, `"n": 1e19`), "too large"},
		{use("a", 1, `"n": 1e13`), "would cost over"},
		{use("a", -1, `"n": 1`), "before the resource started"},
		{use("a", -300_000, `"n": 1`), "before the year 2000"},
		{use("a", 6, `"n": 1`), "after the resource was released"},
		{use("a", 7, `"n": 1, "started": "2026-04-01 06:00"`), "after the resource was released"},
		{use("a", 12, `"n": 1, "started": "2026-04-01 04:00"`), "more than an hour in the future"},
		{use("a", 1, `"n": 1, "started": "2026-04-01 02:00"`), "after the event's time"},
		{use("a", 1, `"n": 1, "started": "dawn"`), "not a time"},
	} {
		_, err := intake.Admit(c.event, r, hour(10))
		if c.says == "" && err != nil || c.says != "" && (billing.CodeOf(err) != billing.Invalid || !strings.Contains(err.Error(), c.says)) {
			t.Errorf("%s: got %v, want %q", c.event.Data.JSON(), err, c.says)
		}
	}
}

func TestContentIsComparedByValue(t *testing.T) {
	b := load(t, "")
	for _, c := range []struct {
		first, second string
		want          bool
	}{
		{`"n": 7`, `"n": "7.0"`, true},
		{`"n": 7`, `"failed": false, "n": 0.7e1`, true},
		{`"n": 7, "x": {"a": 1, "b": ["2"]}`, `"n": 7, "x": {"b":[2],"a":1.0}`, true},
		{`"n": 7, "started": "2026-04-01T00:00:00Z"`, `"n": 7, "started": "2026-04-01T08:00:00+08:00"`, true},
		{`"n": 7`, `"n": 8`, false},
		{`"n": 7`, `"n": 7, "x": 1`, false},
		{`"n": 7, "who": "07"`, `"n": 7, "who": "7"`, false},
		{`"n": 7, "x": [1, 2]`, `"n": 7, "x": [2, 1]`, false},
		{`"n": 7, "x": "yz"`, `"n": 7, "xy": "z"`, false},
	} {
		if got := rating.ContentOf(b, use("a", 1, c.first)) == rating.ContentOf(b, use("a", 1, c.second)); got != c.want {
			t.Errorf("%s and %s: got %v", c.first, c.second, got)
		}
	}
}

func TestRepeatsLeavesOutADefaultedTime(t *testing.T) {
	b := load(t, "")
	stored, later, timeless := billing.Record{Event: use("a", 1, `"n": 1`)}, use("a", 2, `"n": 1`), use("a", 1, `"n": 1`)
	timeless.Time = time.Time{}
	same(t, "another time", rating.Repeats(b, stored, later), "false")
	same(t, "another subject", rating.Repeats(b, stored, use("b", 1, `"n": 1`)), "false")
	same(t, "no time", rating.Repeats(b, stored, timeless), "true")
	stored.TimeByClock = true
	same(t, "stored without a time", rating.Repeats(b, stored, later), "true")
}
