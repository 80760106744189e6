package commitment_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/commitment"
	"meterbook/billing/money"
)

func bookOf(t *testing.T, cycle, zone string) *book.Book {
	b, err := book.Load(fmt.Appendf(nil, `{product: api, name: API, currency: USD, cycle: %s, timezone: %s,
  events: {work: {n: number}}, meters: {n: {event: work, aggregate: sum, value: n}},
  charges: {work: {quantity: n, price: 1}}, plans: {basic: {charges: [work]}}}`, cycle, zone))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func day(month time.Month, n int) time.Time { return time.Date(2026, month, n, 0, 0, 0, 0, time.UTC) }

func monthly(id billing.CommitmentID, start time.Time) commitment.Commitment {
	return commitment.Commitment{ID: id, Product: "api", Amount: 1000 * money.Unit, Months: 1, StartsAt: start}
}

func TestSpansAreWholePeriodsAndKeepTheirDay(t *testing.T) {
	for _, c := range []struct {
		zone, start string
		want        string
	}{
		{"UTC", "2026-01-31", "[02-28 00:00 03-31 00:00 04-30 00:00]"},
		{"America/Santiago", "2026-09-06 01:00", "[10-06 00:00 11-06 00:00 12-06 00:00]"}, // That day has no midnight.
	} {
		b := bookOf(t, "day", c.zone)
		start, err := calendar.ParseTime(c.start, b.Zone)
		if err != nil {
			t.Fatal(err)
		}
		var ends []string
		for span := monthly("a", start).SpanAt(b, start); len(ends) < 3; span = span.Next(b) {
			ends = append(ends, span.End.In(b.Zone).Format("01-02 15:04"))
		}
		if got := fmt.Sprint(ends); got != c.want {
			t.Errorf("%s: got %s, want %s", c.zone, got, c.want)
		}
	}
}

func TestANewCommitmentIsChecked(t *testing.T) {
	type c = commitment.Commitment
	b := bookOf(t, "day", "UTC")
	june := monthly("june", day(6, 1))
	june.EndsAt = day(7, 1)
	for i, test := range []struct {
		want string // The field or the reason.
		edit func(*c)
	}{
		{"", func(*c) {}},
		{"", func(c *c) { c.StartsAt = day(3, 11) }},
		{"", func(c *c) { c.StartsAt, c.Repeat = day(7, 1), true }},
		{"", func(c *c) { c.Product, c.Repeat = "other", true }},
		{"id", func(c *c) { c.ID = "" }},
		{"amount", func(c *c) { c.Amount = 0 }},
		{"amount", func(c *c) { c.Amount = 1 }},
		{"months", func(c *c) { c.Months = 0 }},
		{"starts_at", func(c *c) { c.StartsAt = day(5, 1).Add(time.Hour) }},
		{"starts_at", func(c *c) { c.StartsAt = day(3, 10) }},
		{"starts_at", func(c *c) { c.StartsAt = day(5, 1).AddDate(11, 0, 0) }},
		{"already_exists", func(c *c) { c.ID = "june" }},
		{"commitment_overlaps", func(c *c) { c.StartsAt = day(5, 2) }},
		{"commitment_overlaps", func(c *c) { c.StartsAt = day(6, 30) }},
		{"commitment_overlaps", func(c *c) { c.Repeat = true }},
	} {
		may := monthly("may", day(5, 1))
		test.edit(&may)
		_, err := may.Checked(b, []c{june}, day(4, 10))
		got := billing.FieldOf(err)
		for _, reason := range billing.ReasonsOf(err) {
			got += string(reason.Code)
		}
		if got != test.want {
			t.Errorf("case %d: got %v, want %q", i, err, test.want)
		}
	}
}

func TestEnding(t *testing.T) {
	b := bookOf(t, "day", "UTC")
	for _, c := range []struct {
		now, at time.Time
		want    string
	}{
		{now: day(3, 1), want: "04-01 cancelled"},
		{now: day(4, 1), want: "05-01 active"},
		{now: day(5, 10), want: "06-01 active"},
		{day(5, 10), day(5, 1), "05-01 ended"},
		{day(5, 10), day(9, 1), "09-01 active"},
		{day(5, 10), day(5, 11), "ends_at"},
		{day(5, 10), day(3, 1), "ends_at"},
	} {
		ended, err := monthly("a", day(4, 1)).EndedAt(b, c.at, c.now)
		got := fmt.Sprint(ended.EndsAt.Format("01-02"), " ", ended.Status(c.now))
		if err != nil {
			got = billing.FieldOf(err)
		}
		if got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}
