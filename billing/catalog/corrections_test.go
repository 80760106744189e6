package catalog_test

import (
	"fmt"
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
)

// corrected has versions from the start, 10 April and 1 June. Version 4 corrects the first on 20 April, 5 the second
// on 25 April, and 6 corrects 4.
func corrected() *catalog.Catalog {
	c := catalog.New([]*catalog.Edition{
		{Book: china, Version: 1},
		{Book: china, Version: 2, EffectiveAt: at("2026-04-10")},
		{Book: china, Version: 3, EffectiveAt: at("2026-06-01")},
	})
	c = c.With(must(c.Correct(china, 1, "", at("2026-04-20"))))
	c = c.With(must(c.Correct(china, 2, "", at("2026-04-25"))))
	return c.With(must(c.Correct(china, 4, "", at("2026-04-26"))))
}

func TestACorrectedEditionTakesItsVersionsPlace(t *testing.T) {
	c, product := corrected(), china.Product
	numbers := func(books []*book.Book) (all []billing.Version) {
		for _, b := range books {
			all = append(all, b.PublishedAs())
		}
		return all
	}
	month := func(e *catalog.Edition) []billing.Version { return numbers(e.Since(at("2026-04-01"))) }
	var announced []string
	for _, e := range c.Announced(product)[1:] {
		announced = append(announced, fmt.Sprint(e.Version, e.EffectiveAt.Format(" 01-02")))
	}
	for _, check := range []struct {
		what string
		got  any
		want string
	}{
		{"April's versions", month(c.At(product, at("2026-04-15"))), "[6 5]"},
		{"before any correction", month(c.AsOf(product, at("2026-04-15"), 0)), "[1 2]"},
		{"after the first", month(c.AsOf(product, at("2026-04-15"), 4)), "[4 2]"},
		{"an old bill's month", c.Version(product, 2).Earlier(1).PublishedAs(), "1"},
		{"the latest", c.Latest(product).Version, "3"},
		{"the end of the first's span", c.Span(c.Version(product, 1)).End.Format("01-02"), "04-10"},
		{"what is coming", len(c.Coming(product, at("2026-04-30"))), "1"},
		{"deadlines follow", announced, "[2 04-10 3 06-01 5 04-25 3 06-01]"},
	} {
		if got := fmt.Sprint(check.got); got != check.want {
			t.Errorf("%s: got %s, want %s", check.what, got, check.want)
		}
	}
}

func TestAVersionThatNeverAppliesCannotBeCorrected(t *testing.T) {
	_, err := published().Correct(china, 3, "", at("2026-04-20"))
	if reasons := billing.ReasonsOf(err); len(reasons) != 1 || reasons[0].Limit != "4" {
		t.Errorf("got %v, want a refusal that names version 4", err)
	}
}
