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

// fileRater rates a file's rows as the usage of one account.
type fileRater struct {
	book      *book.Book
	plan      *book.Plan
	region    *book.Region
	requested calendar.Period // From --from and --to. An end that is zero comes from the records.
	intake    *rating.Intake
	run       *rating.Run

	subjects            map[billing.ResourceID]bool
	refused             importer.Refusals
	duplicates, outside int
}

// longestRun is how long a subscription is taken to last if --to does not say.
const longestRun = 100 * 365 * 24 * time.Hour

// subscribe starts a prepaid plan's subscription at --from, which can fall within a period.
func (p *fileRater) subscribe() {
	if from := p.requested.Start; !from.IsZero() {
		first := []rating.Resource{{History: billing.History{{From: from, Plan: p.plan.ID}}}}
		p.run.Subscribe(rating.AssumeTenures(p.book, first, 0, cmp.Or(p.requested.End, from.Add(longestRun))))
	}
}

func (p *fileRater) add(row usagefile.Row) {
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
	p.run.Add(rating.Resource{ID: row.Event.Subject, Region: p.region.ID, History: billing.History{{Plan: p.plan.ID}}}, u)
}

// isOutside reports whether a record is outside --from and --to. An earlier level counts as inside, since it still
// holds, and so does a task that ends after --to but in the last period.
func (p *fileRater) isOutside(u rating.Usage) bool {
	if end := p.requested.End; !end.IsZero() && !u.Time.Before(end) {
		return !u.Began().Before(end) || !p.book.Period(u.Time).Start.Before(end)
	}
	return u.Time.Before(p.requested.Start) && !u.Kind.SetsLevel()
}

func (p *fileRater) close() ([]rating.Statement, error) {
	span := calendar.Period{
		Start: cmp.Or(p.requested.Start, p.run.Span().Start), End: cmp.Or(p.requested.End, p.run.Span().End),
	}
	if span.Start.IsZero() || span.End.IsZero() {
		return nil, nil
	}
	if !span.Start.Before(span.End) {
		return nil, fmt.Errorf("--from must be before --to, but they are %s and %s",
			span.Start.In(p.book.Zone).Format(time.RFC3339), span.End.In(p.book.Zone).Format(time.RFC3339))
	}
	history := billing.History{
		{From: span.Start, Plan: p.plan.ID, State: billing.Active},
		{From: span.End, Plan: p.plan.ID, State: billing.Released},
	}
	var resources []rating.Resource
	for _, id := range slices.Sorted(maps.Keys(p.subjects)) {
		resources = append(resources, rating.Resource{ID: id, Region: p.region.ID, History: history})
	}
	return p.run.Close(span, resources, billing.AccountRates{})
}

// notes lists what the bills leave out, and where they exceed a limit.
func (p *fileRater) notes(statements []rating.Statement) []string {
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
		note(int64(len(p.subjects)) > *most, "the file has %s, over the limit of the plan %s: its max_resources is %d",
			count(len(p.subjects), "resource"), p.plan.ID, *most)
	}
	for _, q := range p.run.PassedQuotas() {
		note(true, "%s reaches %s in the month from %s, over the quota of the plan %s: service would stop at %s",
			q.Meter, q.Used.Decimal(), q.Span.Start.In(p.book.Zone).Format(time.DateOnly), q.Plan, q.Limit)
	}
	for _, c := range p.book.Charges {
		needsQuote := func(l rating.Line) bool { return l.Charge == c.ID && rating.NeedsQuote(p.book, l) }
		anyNeedsQuote := func(s rating.Statement) bool { return slices.ContainsFunc(s.Lines, needsQuote) }
		note(slices.ContainsFunc(statements, anyNeedsQuote),
			"%s is above %s %s, where the list prices end; ask for a quote",
			c.ID, c.QuoteAbove, c.Unit.In(billing.English))
	}
	return notes
}
