package commands

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
	"meterbook/billing/usagefile"
	"meterbook/jobs/importer"
)

// pricing rates a file's rows as the usage of one account.
type pricing struct {
	book   *book.Book
	plan   *book.Plan
	region *book.Region
	asked  calendar.Period // Either end is zero if the records decide it.
	intake *rating.Intake
	run    *rating.Run

	subjects            map[billing.ResourceID]bool
	refused             importer.Refusals
	duplicates, outside int
}

func (p *pricing) add(row usagefile.Row) {
	if row.Duplicate {
		p.duplicates++
		return
	}
	var u rating.Usage
	if row.Err == nil {
		u, row.Err = p.intake.Read(row.Event)
	}
	if row.Err != nil {
		p.refused.Add(row.Place, row.Err)
		return
	}
	p.subjects[row.Event.Subject] = true
	if p.isOutside(u) {
		p.outside++
		return
	}
	p.run.Add(rating.Resource{ID: row.Event.Subject, History: billing.History{{Plan: p.plan.ID}}}, u)
}

// isOutside keeps an earlier level, which still holds, and a task that ends late in the last period.
func (p *pricing) isOutside(u rating.Usage) bool {
	if end := p.asked.End; !end.IsZero() && !u.Time.Before(end) {
		return !u.Began().Before(end) || !p.book.Period(u.Time).Start.Before(end)
	}
	return u.Time.Before(p.asked.Start) && !u.Kind.SetsLevel()
}

func (p *pricing) close() ([]rating.Statement, error) {
	span := calendar.Period{Start: cmp.Or(p.asked.Start, p.run.Span().Start), End: cmp.Or(p.asked.End, p.run.Span().End)}
	if span.Start.IsZero() || span.End.IsZero() {
		return nil, nil
	}
	if !span.Start.Before(span.End) {
		return nil, fmt.Errorf("--from must be before --to, but they are %s and %s",
			span.Start.In(p.book.Zone).Format(time.RFC3339), span.End.In(p.book.Zone).Format(time.RFC3339))
	}
	history := billing.History{{From: span.Start, Plan: p.plan.ID, State: billing.Active}, {From: span.End, Plan: p.plan.ID, State: billing.Released}}
	var resources []rating.Resource
	for _, id := range slices.Sorted(maps.Keys(p.subjects)) {
		resources = append(resources, rating.Resource{ID: id, Region: p.region.ID, History: history})
	}
	return p.run.Close(span, resources, billing.AccountRates{})
}

// notes says what the bills leave out, and where they pass a limit.
func (p *pricing) notes(statements []rating.Statement) []string {
	var notes []string
	note := func(applies bool, format string, args ...any) {
		if applies {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	note(p.duplicates > 0, "left out %s of an earlier row", count(p.duplicates, "duplicate"))
	note(p.outside > 0, "left out %s from before --from or after --to", count(p.outside, "record"))
	note(p.plan.Prepaid != nil, "the plan %s is prepaid, and its subscription is not in these bills", p.plan.ID)
	if most := p.plan.MaxResources; most != nil {
		note(int64(len(p.subjects)) > *most, "the file has %s, over the limit of the plan %s: its max_resources is %d", count(len(p.subjects), "resource"), p.plan.ID, *most)
	}
	for _, c := range p.book.Charges {
		needsQuote := func(l rating.Line) bool { return l.Charge == c.ID && c.NeedsQuote(l.Quantity) }
		note(slices.ContainsFunc(statements, func(s rating.Statement) bool { return slices.ContainsFunc(s.Lines, needsQuote) }),
			"%s is above %s %s, where the list prices end; ask for a quote", c.ID, c.QuoteAbove, c.Unit.In(billing.English))
	}
	return notes
}
