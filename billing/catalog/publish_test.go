package catalog_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/rating"
)

// disks returns a book that bills a level, with some texts replaced: old, new, old, new.
func disks(edits ...string) *book.Book {
	return must(book.Load([]byte(strings.NewReplacer(edits...).Replace(`
product: disks
name: Disks
currency: USD
timezone: UTC
cycle: day
events: {disk: {size: number}}
meters: {size: {event: disk, aggregate: time_weighted, value: size}}
charges: {space: {quantity: size, price: 1}}
plans: {payg: {charges: [space]}}
`))))
}

func TestTheNextEditionStartsAfterWhatIsBilled(t *testing.T) {
	now := at("2026-04-16 12:00")
	for _, c := range []struct {
		name                     string
		book                     *book.Book
		effective, settled, want time.Time
		version                  billing.Version // Zero if it is refused.
	}{
		{name: "a new product", book: disks(), effective: at("2026-05-01"), version: 1},
		{name: "by default", book: china, want: at("2026-04-17"), version: 5},
		{name: "a chosen day", book: china, effective: at("2026-07-01"), want: at("2026-07-01"), version: 5},
		{name: "the clock was put back", book: china, settled: at("2026-04-20"), want: at("2026-04-21"), version: 5},
		{name: "a billed day", book: china, effective: at("2026-04-18"), settled: at("2026-04-20")},
	} {
		e, err := published().Next(c.book, c.effective, now, c.settled)
		if (err != nil) != (c.version == 0) || err == nil && (e.Version != c.version || !e.EffectiveAt.Equal(c.want)) {
			t.Errorf("%s: got version %d from %s, %v", c.name, e.Version, e.EffectiveAt, err)
		}
	}
}

func TestABookIsPublishedAlreadyIfItIsTheLatest(t *testing.T) {
	edited := *china
	edited.Source += "\n"
	for _, c := range []struct {
		name      string
		book      *book.Book
		effective time.Time
		want      bool
	}{
		{"the same", china, time.Time{}, true},
		{"the same date", china, at("2026-05-01"), true},
		{"another date", china, at("2026-06-01"), false},
		{"edited", &edited, time.Time{}, false},
		{"a new product", disks(), time.Time{}, false},
	} {
		if got := published().IsPublished(c.book, c.effective); got != c.want {
			t.Errorf("%s: got %t", c.name, got)
		}
	}
}

func TestANewVersionIsCheckedAgainstAStoredLevel(t *testing.T) {
	event := billing.Event{Source: "test", ID: "1", Type: "disk", Subject: "app", Time: at("2026-04-01")}
	event.Data = must(billing.ParseData(`{"size": 10}`))
	for _, c := range []struct {
		name string
		next *book.Book
		want string // The events that become levels, and the cases of the reasons.
	}{
		{"a new price", disks("price: 1", "price: 2"), "[] []"},
		{"a new required field", disks("size: number", "size: number, tier: text"), "[] [event]"},
		{"a renamed event", disks("{disk:", "{volume:", "event: disk", "event: volume"), "[volume] [event level]"},
	} {
		next := &catalog.Edition{Book: c.next, Intake: rating.NewIntake(c.next)}
		var cases []string
		reasons := next.CheckStoredEvent("app", event)
		if lost := catalog.LostLevel(disks(), c.next, event, nil); lost != nil {
			reasons = append(reasons, catalog.LostLevelReason("app", lost))
		}
		for _, r := range reasons {
			cases = append(cases, r.Case)
		}
		if got := fmt.Sprint(catalog.NewLevelEvents(disks(), c.next), cases); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}
