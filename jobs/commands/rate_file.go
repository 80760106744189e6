package commands

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/billing/usagefile"
	"meterbook/jobs/importer"
)

// fileRater rates a file's rows as the usage of one account, or of those that they name.
type fileRater struct {
	book      *book.Book
	plan      *book.Plan
	region    *book.Region
	requested calendar.Period // From --from and --to. An end that is zero comes from the records.
	intake    *rating.Intake

	owners              billing.Owners
	accounts            map[billing.AccountID]*ratedAccount
	total               money.Amount
	refused             importer.Refusals
	duplicates, outside int
}

// ratedAccount is one account's rows, which share its tiers and allowances.
type ratedAccount struct {
	run        *rating.Run
	subjects   map[billing.ResourceID]bool
	statements []rating.Statement
}

// longestRun is how long a subscription is taken to last if --to does not say.
const longestRun = 100 * 365 * 24 * time.Hour

// account returns an account, which it adds if it is new. A prepaid plan's subscription starts at --from, which can
// fall within a period.
func (p *fileRater) account(id billing.AccountID) *ratedAccount {
	if p.accounts[id] == nil {
		a := &ratedAccount{run: rating.NewRun(p.book), subjects: map[billing.ResourceID]bool{}}
		if from := p.requested.Start; !from.IsZero() {
			first := []rating.Resource{{History: billing.History{{From: from, Plan: p.plan.ID}}}}
			a.run.Subscribe(rating.AssumeTenures(p.book, first, 0, cmp.Or(p.requested.End, from.Add(longestRun))))
		}
		p.accounts[id] = a
	}
	return p.accounts[id]
}

func (p *fileRater) inOrder() iter.Seq2[billing.AccountID, *ratedAccount] {
	return func(yield func(billing.AccountID, *ratedAccount) bool) {
		for _, id := range slices.Sorted(maps.Keys(p.accounts)) {
			if !yield(id, p.accounts[id]) {
				return
			}
		}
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
	if row.Err == nil {
		row.Err = p.owners.Set(row.Event.Subject, row.Account)
	}
	if row.Err != nil {
		p.refused.Add(row.Place, row.Err)
		return
	}
	a := p.account(p.owners[row.Event.Subject])
	a.subjects[row.Event.Subject] = true
	if p.isOutside(u) {
		p.outside++
		return
	}
	a.run.Add(rating.Resource{ID: row.Event.Subject, Region: p.region.ID, History: billing.History{{Plan: p.plan.ID}}}, u)
}

// learnedOwnerLate reports whether a resource had rows without an account before one that names it.
func (p *fileRater) learnedOwnerLate() bool {
	if unnamed := p.accounts[""]; unnamed != nil {
		for id := range unnamed.subjects {
			if p.owners[id] != "" {
				return true
			}
		}
	}
	return false
}

// restart forgets the rows, but not whose each resource is.
func (p *fileRater) restart() {
	clear(p.accounts)
	p.refused = importer.Refusals{}
	p.duplicates, p.outside = 0, 0
}

// isOutside reports whether a record is outside --from and --to. An earlier level counts as inside, since it still
// holds, and so does a task that ends after --to but in the last period.
func (p *fileRater) isOutside(u rating.Usage) bool {
	if end := p.requested.End; !end.IsZero() && !u.Time.Before(end) {
		return !u.Began().Before(end) || !p.book.Period(u.Time).Start.Before(end)
	}
	return u.Time.Before(p.requested.Start) && !u.Kind.SetsLevel()
}

// close rates every account, all for the same span.
func (p *fileRater) close() (err error) {
	var span calendar.Period
	for _, a := range p.accounts {
		span.Start = calendar.Soonest(span.Start, a.run.Span().Start)
		span.End = calendar.Later(span.End, a.run.Span().End)
	}
	span = calendar.Period{Start: cmp.Or(p.requested.Start, span.Start), End: cmp.Or(p.requested.End, span.End)}
	if span.Start.IsZero() || span.End.IsZero() {
		return nil
	}
	if !span.Start.Before(span.End) {
		return fmt.Errorf("--from must be before --to, but they are %s and %s",
			span.Start.In(p.book.Zone).Format(time.RFC3339), span.End.In(p.book.Zone).Format(time.RFC3339))
	}
	history := billing.History{
		{From: span.Start, Plan: p.plan.ID, State: billing.Active},
		{From: span.End, Plan: p.plan.ID, State: billing.Released},
	}
	for _, a := range p.inOrder() {
		var resources []rating.Resource
		for _, id := range slices.Sorted(maps.Keys(a.subjects)) {
			resources = append(resources, rating.Resource{ID: id, Region: p.region.ID, History: history})
		}
		a.statements, err = a.run.Close(span, resources, billing.AccountRates{})
		for i := 0; i < len(a.statements) && err == nil; i++ {
			p.total, err = money.Sum(p.total, a.statements[i].Total)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

type notes []string

func (n *notes) addIf(applies bool, format string, args ...any) {
	if applies {
		*n = append(*n, fmt.Sprintf(format, args...))
	}
}

// notes lists what the bills leave out, and where they exceed a limit.
func (p *fileRater) notes() (notes notes) {
	notes.addIf(p.refused.Count > 0, "left out %s", count(p.refused.Count, "bad row"))
	notes.addIf(p.duplicates > 0, "left out %s of an earlier row", count(p.duplicates, "duplicate"))
	notes.addIf(p.outside > 0, "left out %s from before --from or after --to", count(p.outside, "record"))
	notes.addIf(p.plan.Prepaid != nil, "the plan %s is prepaid, and its subscription is not in these bills", p.plan.ID)
	for id, a := range p.inOrder() {
		for _, text := range p.limitsPassed(a) {
			notes.addIf(id == "", "%s", text)
			notes.addIf(id != "", "in the account %s, %s", id, text)
		}
	}
	return notes
}

func (p *fileRater) limitsPassed(a *ratedAccount) (notes notes) {
	if most := p.plan.MaxResources; most != nil {
		notes.addIf(int64(len(a.subjects)) > *most, "the file has %s, over the limit of the plan %s: its max_resources is %d",
			count(len(a.subjects), "resource"), p.plan.ID, *most)
	}
	for _, q := range a.run.PassedQuotas() {
		notes.addIf(true, "%s reaches %s in the month from %s, over the quota of the plan %s: service would stop at %s",
			q.Meter, q.Used.Decimal(), q.Span.Start.In(p.book.Zone).Format(time.DateOnly), q.Plan, q.Limit)
	}
	for _, c := range p.book.Charges {
		needsQuote := func(l rating.Line) bool { return l.Charge == c.ID && rating.NeedsQuote(p.book, l) }
		anyNeedsQuote := func(s rating.Statement) bool { return slices.ContainsFunc(s.Lines, needsQuote) }
		notes.addIf(slices.ContainsFunc(a.statements, anyNeedsQuote),
			"%s is above %s %s, where the list prices end; ask for a quote",
			c.ID, c.QuoteAbove, c.Unit.In(billing.English))
	}
	return notes
}
