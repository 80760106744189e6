package catalog_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
)

var china = must(book.Sample("maxcompute-cn"))

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func at(text string) time.Time { return must(calendar.ParseTime(text, china.Zone)) }

// published has a fourth version that was given an earlier date than the third.
func published() *catalog.Catalog {
	return catalog.New([]*catalog.Edition{
		{Book: china, Version: 1},
		{Book: china, Version: 2, EffectiveAt: at("2026-04-10")},
		{Book: china, Version: 3, EffectiveAt: at("2026-06-01")},
		{Book: china, Version: 4, EffectiveAt: at("2026-05-01")},
		{Book: must(book.Sample("flink")), Version: 1},
	})
}

func expect(t *testing.T, what string, editions []*catalog.Edition, want string) {
	t.Helper()
	var names []string
	for _, e := range editions {
		names = append(names, fmt.Sprint(e.Product, " ", e.Version))
	}
	if got := fmt.Sprint(names); got != want {
		t.Errorf("%s: got %s, want %s", what, got, want)
	}
}

func TestTheLatestVersionInEffectApplies(t *testing.T) {
	c := published()
	for when, want := range map[string]billing.Version{"2018-04-04": 1, "2026-04-09 23:59": 1, "2026-04-10": 2, "2026-05-01": 4, "2026-06-01": 4} {
		if got := c.At(china.Product, at(when)).Version; got != want {
			t.Errorf("%s has version %d, want %d", when, got, want)
		}
	}
	expect(t, "coming", c.Coming(china.Product, at("2026-04-01")), "[maxcompute-cn 2 maxcompute-cn 4]")
	expect(t, "current", c.Current(at("2026-04-10")), "[flink 1 maxcompute-cn 2]")
	expect(t, "by number", []*catalog.Edition{c.Version(china.Product, 3)}, "[maxcompute-cn 3]")
}

func TestWhatWasNotPublishedIsNotFound(t *testing.T) {
	c := published()
	for _, product := range []billing.ProductID{"", "other"} {
		if _, err := c.Choose(product, at("2026-04-01")); billing.CodeOf(err) != billing.Invalid {
			t.Errorf("%q: got %v", product, err)
		}
	}
	for _, version := range []billing.Version{-1, 0, 5} {
		if c.Version(china.Product, version) != nil {
			t.Errorf("there is a version %d", version)
		}
	}
}

func TestNewPricesStartAtAComingBoundary(t *testing.T) {
	now := at("2026-04-01 12:00")
	for asked, want := range map[time.Time]string{{}: "2026-04-02", at("2026-04-02"): "2026-04-02", at("2026-04-30T16:00:00Z"): "2026-05-01"} {
		if got, err := catalog.Effective(china, asked, now); err != nil || !got.Equal(at(want)) {
			t.Errorf("%s: got %s, %v", asked, got, err)
		}
	}
	for asked, offer := range map[string]string{"2026-03-01": "2026-04-02", "2026-04-01": "2026-04-02", "2026-05-01T00:00:00Z": "2026-05-02"} {
		_, err := catalog.Effective(china, at(asked), now)
		if r := billing.ReasonsOf(err); len(r) != 1 || r[0].Code != billing.BadEffectiveDate || !at(r[0].Limit).Equal(at(offer)) {
			t.Errorf("%s: got %v", asked, err)
		}
	}
}
