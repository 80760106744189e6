package rating

import (
	"fmt"
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/money"
)

// RunExample prices an example's usage.
func RunExample(b *book.Book, e book.Example) ([]Statement, error) {
	var resources []Resource
	byID := map[billing.ResourceID]Resource{}
	for _, alike := range e.Resources {
		for _, id := range alike.IDs() {
			if _, twice := byID[id]; twice {
				return nil, fmt.Errorf("two resources are called %q; give each an id", id)
			}
			byID[id] = Resource{ID: id, Region: alike.Region, History: alike.History}
			resources = append(resources, byID[id])
		}
	}
	run := NewRun(b)
	run.Subscribe(AssumeTenures(b, resources, e.Units, e.Span.End))
	intake := NewIntake(b)
	for _, events := range e.Events {
		u, err := intake.Read(events.First)
		if err != nil {
			return nil, err
		}
		for i := 0; i < events.Times && u.Time.Before(e.Span.End); i++ {
			run.Add(byID[events.First.Subject], u)
			u.Time = u.Time.Add(events.Every)
			if !u.Started.IsZero() {
				u.Started = u.Started.Add(events.Every)
			}
		}
	}
	return run.Close(e.Span, resources, billing.AccountRates{})
}

// CheckExamples prices a book's examples. It returns book.Problems for those that do not cost what they state.
func CheckExamples(b *book.Book) error {
	var problems book.Problems
	for _, e := range b.Examples {
		if err := checkExample(b, e); err != nil {
			problems = append(problems, book.Problem{
				Line: e.Line, Column: e.Column,
				Message: fmt.Sprintf("the example %q: %v", e.Name.In(billing.English), err),
			})
		}
	}
	if len(problems) > 0 {
		return problems
	}
	return nil
}

func checkExample(b *book.Book, e book.Example) error {
	statements, err := RunExample(b, e)
	if err != nil {
		return err
	}
	var lines []Line
	var total money.Amount
	for _, s := range statements {
		lines = append(lines, s.Lines...)
		if total, err = money.Sum(total, s.Total); err != nil {
			return err
		}
	}
	for _, charge := range slices.Sorted(maps.Keys(e.Lines)) {
		if got := AmountOf(lines, charge); got != e.Lines[charge] {
			return fmt.Errorf("%s comes to %s, not %s; correct the price or the example", charge, got, e.Lines[charge])
		}
	}
	if total != e.Total {
		return fmt.Errorf("it comes to %s, not %s; correct the price or the example", total, e.Total)
	}
	return nil
}
