package movein_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/movein"
	"meterbook/billing/tax"
)

// hosting has a server for 1 an hour, and at most 100 a month. Version 2 adds the plan deal, at half that, on 5 April.
func hosting(t *testing.T) *catalog.Catalog {
	t.Helper()
	var editions []*catalog.Edition
	var previous *book.Book
	for i, plans := range []string{"", ", deal: {name: Good deal, charges: [deal]}"} {
		b, err := book.Load([]byte(`{product: vm, name: VM, currency: USD, timezone: UTC, cycle: day,
		  meters: {hours: {aggregate: hours}},
		  charges: {small: {quantity: hours, price: 1, accumulate: true, maximum: 100}, deal: {quantity: hours, price: 0.5}},
		  plans: {small: {charges: [small]}, other: {charges: [deal]}` + plans + `}}`))
		if err != nil {
			t.Fatal(err)
		}
		e := &catalog.Edition{Version: billing.Version(i + 1)}
		if i > 0 {
			e.EffectiveAt = now.AddDate(0, 0, -5)
		}
		previous = b.PublishedOver(e.Version, e.EffectiveAt, previous, nil)
		e.Book = previous
		editions = append(editions, e)
	}
	return catalog.New(editions)
}

func forecast(t *testing.T, at time.Time, rows string) movein.Preview {
	t.Helper()
	file := strings.NewReader("account,name,email,cash,discount,tax_rate,product,plan,resource,bill_from\n" + rows)
	facts := movein.Facts{Catalog: hosting(t), Now: at}
	f, err := movein.Read(file, file.Size(), facts.Catalog, movein.Options{})
	if err != nil {
		t.Fatal(err)
	}
	customers, preview := f.Plan(facts)
	preview.Forecast(customers, facts)
	return preview
}

func TestAPreviewPricesTheTimeSinceBillFrom(t *testing.T) {
	p := forecast(t, now.Add(6*time.Hour), `a,A,a@a.example,200,10,20,vm,SMALL,a1,2026-03-31
b,B,b@b.example,20,,,vm,small,b1,2026-04-09
c,C,c@c.example,99,,,vm,Good deal,c1,2026-04-04
`)
	// a: 24 in March and April's cap of 100, less 10% and with 20% tax, are 133.92. b: 30 hours.
	// c: a day on the default plan, and 126 hours at 0.5, are 87.
	want(t, "the total", []any{p.Totals[0].BackBilled, p.Totals[0].BackBilledUnknown}, "[250.92 false]")
	want(t, "who cannot pay it", p.Next["no_funds"].Accounts, "[b]")
	want(t, "who is billed on another plan", p.Next["default_plan"].Accounts, "[c]")
}

func TestCustomersWhoAreAlikeArePricedOnce(t *testing.T) {
	var rows strings.Builder
	for i := range 700 { // Rating each would pass the limit of periods.
		fmt.Fprintf(&rows, "a%d,A,a@a.example,,,,vm,small,r%[1]d,2025-04-01\n", i)
	}
	p := forecast(t, now, rows.String())
	want(t, "13 capped months each", p.Totals[0].BackBilled, "910000")
	want(t, "the accounts without funds", []any{p.Next["no_funds"].Accounts, p.Next["no_funds"].Others}, "[[a0 a1 a2 a3 a4] 695]")
}

func TestAPlanOfAScheduledVersionIsNotCalledUnknown(t *testing.T) {
	p := forecast(t, now.AddDate(0, 0, -6), "a,A,a@a.example,,,,vm,deal,a1,\n")
	want(t, "the problem", p.Problems.First, `[line 2, column plan: "deal" is new in version 2, `+
		`which takes effect at 2026-04-05T00:00:00Z; import the file from then on]`)
}

func TestAPlanIsMadeAgainOnceItsFactsHaveChanged(t *testing.T) {
	first := movein.Facts{Catalog: books, Now: now, Owners: map[movein.Kind]map[string]billing.AccountID{movein.ResourceKind: {}}}
	for what, change := range map[string]func(*movein.Facts){
		"a minute":  func(f *movein.Facts) { f.Now = now.Add(time.Minute) },
		"a version": func(f *movein.Facts) { f.Catalog = hosting(t) },
		"an import": func(f *movein.Facts) { f.Imported = map[movein.Key]movein.Digests{{}: {}} },
		"a rule":    func(f *movein.Facts) { f.TaxRules = make(tax.Rules, 1) },
		"an id in use": func(f *movein.Facts) {
			f.Owners = map[movein.Kind]map[string]billing.AccountID{movein.ResourceKind: {"r": "other"}}
		},
	} {
		later := first
		later.Now = now.Add(time.Second)
		want(t, "before "+what, first.StillHold(later), "true")
		change(&later)
		want(t, "after "+what, first.StillHold(later), "false")
	}
}
