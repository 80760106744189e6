package metering

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/commitment"
	"meterbook/billing/entitlement"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
)

// EarlierPhases returns the phases that a resource gains by an earlier start, unless that cannot be billed. One that
// has no key is about to be created.
func EarlierPhases(o *txn.Op, r resources.Row, start time.Time) (billing.History, error) {
	first := r.Plan
	if r.Seq != 0 {
		timeline, err := resources.TimelineOf(o.Tx, r)
		if err != nil {
			return nil, lookupError{err}
		}
		first = timeline.History.PlanAt(r.CreatedAt)
	}
	if freed, err := resources.PredecessorsEnd(o.Tx, r); err != nil {
		return nil, lookupError{err}
	} else if start.Before(freed) {
		return nil, billing.Invalidf("created_at", "is before the account's earlier resource with this id was released, at %s",
			freed.UTC().Format(time.RFC3339))
	}
	phases, err := entitlement.EarlierPhases(o.Catalog, r.Resource, first, start)
	if err != nil {
		return nil, err
	}
	return phases, checkPeriodOpen(o, r.Product, start)
}

// PreviewBackdating rates the periods that an earlier start changes, without and with it. They are those up to the old
// start, and any later ones of the same billing month or with a commitment's shortfall for them. A resource that has no
// key is about to be created.
func PreviewBackdating(o *txn.Op, r resources.Row, start time.Time) (b bill.Backdating, err error) {
	b.Span = calendar.Period{Start: start, End: r.CreatedAt}
	if b.Phases, err = EarlierPhases(o, r, start); err != nil {
		return b, err
	}
	account, err := o.Account(r.Account)
	if err != nil {
		return b, err
	}
	series := due.Series{Account: r.Account, Product: r.Product}
	period := o.Catalog.At(r.Product, start).Period(start)
	without, err := newRaterFrom(o, series, period.Start)
	if err != nil {
		return b, err
	}
	if r.Seq == 0 {
		history := billing.History{{From: r.CreatedAt, Plan: r.Plan, State: billing.Active}}
		created := rating.Resource{ID: r.ID, Region: r.Region, History: history}
		without.Timelines = append(slices.Clone(without.Timelines), resources.Timeline{Resource: created})
		for i, t := range without.Timelines { // Creating it would retire one that has its id.
			without.Timelines[i].Retired = t.Retired || t.ID == r.ID && t.Seq != 0
		}
	}
	without.op = nil // A checkpoint must not be made of a history that is only supposed.
	with := without.startingEarlier(r.Seq, b.Phases)
	comparison := backdatingComparison{Op: o, account: account, series: series, effect: &b}
	for differs := false; period.Start.Before(r.CreatedAt) || differs && period.Start.Before(o.Now); {
		e := o.Catalog.At(r.Product, period.Start)
		taxed, issued, err := previewTerms(o, account, series, period)
		if err != nil {
			return b, err
		}
		before, _, errBefore := without.RateWithTermsOf(e.Book, period, taxed)
		after, _, errAfter := with.RateWithTermsOf(e.Book, period, taxed)
		if err := cmp.Or(errBefore, errAfter, comparison.add(period, before, after, taxed, issued)); err != nil {
			return b, fmt.Errorf("rating the period from %s: %w", period.Start.Format(time.RFC3339), err)
		}
		without, with = without.Resuming(before.Closing), with.Resuming(after.Closing)
		differs = !before.Closing.Equal(after.Closing)
		period = o.Catalog.At(r.Product, period.End).Period(period.End)
	}
	err = comparison.finishSpan()
	return b, err
}

// backdatingComparison adds up periods as they are rated without and with an earlier start, in their order. In a
// commitment's settled span, the shortfall makes up for what they change.
type backdatingComparison struct {
	*txn.Op
	account accounts.Row
	series  due.Series
	effect  *bill.Backdating

	span   commitment.Span // The settled span of the latest period.
	change money.Amount    // What its periods before the last have changed by, before tax.
}

// add adds a period. Latest is the statement of the last of its issued bills.
func (c *backdatingComparison) add(
	period calendar.Period, before, after, latest rating.Statement, issued []bill.Summary,
) error {
	b := c.Catalog.At(c.series.Product, period.Start).Book
	span, found := commitment.Find(c.account.Commitments, b, period)
	if !found || !span.IsSettled() {
		return c.effect.Add(b, before, after)
	}
	if span.End.After(period.End) {
		c.span = span
		c.change += after.BeforeTax() - before.BeforeTax()
		return c.effect.Add(b, before, after)
	}
	others, err := billedBefore(c.Op, span, period, bills.NoneExcluded)
	if err != nil {
		return err
	}
	billed := commitment.Billed{EarlierPeriods: others, LastPeriod: issued, Previous: latest}
	before, errBefore := span.WithShortfall(b, before, billed)
	billed.EarlierPeriods += c.change
	after, errAfter := span.WithShortfall(b, after, billed)
	c.change = 0
	return cmp.Or(errBefore, errAfter, c.effect.Add(b, before, after))
}

// finishSpan adds the last period of a span that the added ones have changed and not reached the end of.
func (c *backdatingComparison) finishSpan() error {
	if c.change == 0 {
		return nil
	}
	period := c.span.LastPeriod(c.Catalog.Latest(c.series.Product).Book)
	latest, issued, err := previewTerms(c.Op, c.account, c.series, period)
	if err != nil {
		return err
	}
	latest.Period = period
	return c.add(period, latest, latest, latest, issued)
}

// startingEarlier returns a rater for which a resource has had some phases before its first.
func (r Rater) startingEarlier(resource int64, phases billing.History) Rater {
	r.months = newBillingMonths(r.months.tx, r.months.series, r.months.saved)
	r.Timelines = slices.Clone(r.Timelines)
	for i, timeline := range r.Timelines {
		if timeline.Seq == resource {
			r.Timelines[i].History = timeline.History.After(phases...)
		}
	}
	return r
}
