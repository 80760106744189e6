package metering

import (
	"fmt"
	"math"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// LatestBasis is the basis of a rating that includes everything that is stored.
var LatestBasis = bill.Basis{Event: math.MaxInt64, Phase: math.MaxInt64, Void: math.MaxInt64, Order: math.MaxInt64}

// Rater rates one account's stored usage of one product.
type Rater struct {
	// Timelines is the account's resources of the product, oldest first.
	Timelines []resources.Timeline
	// KeepExact keeps fractions exact however long they get, to verify a bill that was issued that way.
	KeepExact bool

	upTo   bill.Basis
	events usage.EventReader
	// lastRelease is the latest phase that released a resource, which may be left out of Timelines.
	lastRelease int64
	// excludeEvent is an event to leave out, to see what voiding it would do.
	excludeEvent billing.EventSeq
	// before, if set, leaves out the events from then on.
	before time.Time
	months *billingMonths
	// opening, if set, is the totals that a period resumes with.
	opening *rating.Totals

	// op is set if the rater may start from checkpoints.
	op *txn.Op
	// until, if set, prices each period as if it ended then. Events from later than the snapshot may then count too.
	until time.Time
	limit *workLimit
}

// NewRater returns a rater for the events, plan changes and voids up to a basis.
func NewRater(o *txn.Op, series due.Series, upTo bill.Basis) (Rater, error) {
	r := Rater{upTo: upTo, events: usage.EventReader{Events: o.Events}, months: newBillingMonths(o.Tx, series, false)}
	var err error
	r.Timelines, err = resources.Timelines(o.Tx, series.Account, series.Product, upTo.Phase)
	return r, err
}

// WithArchives returns a rater that reads the events from before a time from their archives.
// An empty folder stands for the one that each archive was written to.
func (r Rater) WithArchives(through time.Time, folder string) Rater {
	r.events.ArchivedThrough, r.events.Folder = through, folder
	return r
}

// HasResourcesAfter reports whether some resource had not been released by the end of a period.
func (r Rater) HasResourcesAfter(period calendar.Period) bool {
	return slices.ContainsFunc(r.Timelines, func(p resources.Timeline) bool {
		last := p.History[len(p.History)-1]
		return last.State != billing.Released || last.From.After(period.End)
	})
}

// stoppedAt returns a rater for the usage before a time.
func (r Rater) stoppedAt(t time.Time) Rater {
	r.before = t
	r.Timelines = slices.Clone(r.Timelines)
	for i, timeline := range r.Timelines {
		r.Timelines[i].History = timeline.History.StoppedAt(t)
	}
	return r
}

// RateWithTermsOf is Rate with the discount, tax rate and tax rule of another statement.
func (r Rater) RateWithTermsOf(
	b *book.Book, period calendar.Period, like rating.Statement,
) (rating.Statement, bill.Basis, error) {
	statement, basis, err := r.Rate(b, period, like.Terms)
	if err == nil {
		statement, err = statement.WithTaxRule(b, like.TaxRule)
	}
	return statement, basis, err
}

// Rate prices a period under a book. The basis that it returns records the last event, plan change and
// void that it read.
func (r Rater) Rate(b *book.Book, period calendar.Period, terms billing.AccountRates) (rating.Statement, bill.Basis, error) {
	tallies, opening, err := r.open(b, period)
	if err != nil {
		return rating.Statement{}, bill.Basis{}, err
	}
	if r.KeepExact {
		tallies.KeepExact()
	}
	reader := &periodReader{Rater: r, book: b, period: period, add: func(of rating.Resource, u rating.Usage) error {
		tallies.Add(of, u)
		return nil
	}}
	reader.basis.Phase = r.lastRelease
	reader.basis.Order = r.months.lastOrder
	for _, timeline := range r.Timelines {
		reader.basis.Phase = max(reader.basis.Phase, timeline.LastPhase)
	}
	present, err := r.ResourcesIn(period)
	if err != nil {
		return rating.Statement{}, reader.basis, err
	}
	for _, timeline := range present {
		if err := reader.countResource(tallies, timeline); err != nil {
			return rating.Statement{}, reader.basis, fmt.Errorf("%s: %w", timeline.ID, err)
		}
		tallies.Finish(timeline.Resource)
	}
	rated, err := r.resourcesToClose(b, period, present)
	if err != nil {
		return rating.Statement{}, reader.basis, err
	}
	statement, err := tallies.Close(rated, terms)
	if err == nil {
		r.remember(b, period, opening, statement.Closing)
	}
	return statement, reader.basis, err
}

// open starts a period's sheet, and returns the totals that it resumes with.
func (r Rater) open(b *book.Book, period calendar.Period) (*rating.Sheet, rating.Totals, error) {
	tenures, err := r.Tenures(b)
	if err != nil {
		return nil, rating.Totals{}, err
	}
	opening, err := r.openingTotals(b, period)
	sheet := rating.Open(b, period)
	sheet.Subscribe(tenures)
	sheet.Resume(resources.CarryTotals(r.Timelines, opening, period.Start, period.End))
	sheet.StopAt(r.until)
	return sheet, opening, err
}

// resourcesToClose returns the resources that are present in a period, and those that were earlier in its billing month.
func (r Rater) resourcesToClose(
	b *book.Book, period calendar.Period, present []resources.Timeline,
) (all []rating.Resource, err error) {
	since, err := r.monthStart(b, period.Start)
	for _, timeline := range resources.NamedUntil(r.Timelines, period.End) {
		isPresent := len(present) > 0 && present[0].Seq == timeline.Seq
		if isPresent {
			present = present[1:]
		}
		if isPresent || timeline.ExistsDuring(since, period.End) {
			all = append(all, timeline.Resource)
		}
	}
	return all, err
}

// ResourcesIn returns the resources that existed in a period, or whose tasks ended in it after their release.
func (r Rater) ResourcesIn(period calendar.Period) ([]resources.Timeline, error) {
	var released []int64
	for _, timeline := range r.Timelines {
		if timeline.History[0].From.Before(period.End) && !timeline.ExistsDuring(period.Start, period.End) {
			released = append(released, timeline.Seq)
		}
	}
	used, err := r.events.ResourcesWithEvents(period.Start, released)
	return slices.DeleteFunc(slices.Clone(resources.NamedUntil(r.Timelines, period.End)), func(p resources.Timeline) bool {
		return !p.ExistsDuring(period.Start, period.End) && !slices.Contains(used, p.Seq)
	}), err
}
