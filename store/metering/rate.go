package metering

import (
	"cmp"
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

// LatestBasis is the basis of a rating that takes all that is stored.
var LatestBasis = bill.Basis{Event: math.MaxInt64, Phase: math.MaxInt64, Void: math.MaxInt64}

// Rater rates one account's stored usage of one product.
type Rater struct {
	upTo      bill.Basis
	Timelines []resources.Timeline
	events    usage.EventReader
	// lastRelease is the latest phase that released a resource, which may be left out of pasts.
	lastRelease int64
	// without is an event to leave out, to see what voiding it would do.
	without billing.EventSeq
	// KeepExact proves a bill whose statement rounded no fraction, however long they are.
	KeepExact bool
	// before, if set, leaves out the events from then on.
	before time.Time
}

func NewRater(o *txn.Op, series due.Series, upTo bill.Basis) (Rater, error) {
	pasts, err := resources.Timelines(o.Tx, series.Account, series.Product, upTo.Phase)
	return Rater{upTo: upTo, Timelines: pasts, events: usage.EventReader{Events: o.Events}}, err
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
	r.before, r.Timelines = t, slices.Clone(r.Timelines)
	for i, past := range r.Timelines {
		r.Timelines[i].History = past.History.StoppedAt(t)
	}
	return r
}

// RateWithTermsOf is rate with the discount, tax rate and rule of another statement.
func (r Rater) RateWithTermsOf(b *book.Book, period calendar.Period, like rating.Statement) (rating.Statement, bill.Basis, error) {
	statement, basis, err := r.Rate(b, period, like.Terms)
	if err == nil {
		statement, err = statement.WithTaxRule(b, like.TaxRule)
	}
	return statement, basis, err
}

// Rate prices a period under a book, and returns how far it read.
func (r Rater) Rate(b *book.Book, period calendar.Period, terms billing.AccountRates) (rating.Statement, bill.Basis, error) {
	tallies := rating.Open(b, period)
	if r.KeepExact {
		tallies.KeepExact()
	}
	s := &periodReader{Rater: r, book: b, period: period, add: func(of rating.Resource, u rating.Usage) error { tallies.Add(of, u); return nil }}
	s.basis.Phase = r.lastRelease
	for _, past := range r.Timelines {
		s.basis.Phase = max(s.basis.Phase, past.LastPhase)
	}
	present, err := r.ResourcesIn(period)
	if err != nil {
		return rating.Statement{}, s.basis, err
	}
	rated := make([]rating.Resource, len(present))
	for i, past := range present {
		if err := s.readResource(past); err != nil {
			return rating.Statement{}, s.basis, fmt.Errorf("%s: %w", past.ID, err)
		}
		rated[i] = past.Resource
		tallies.Finish(past.Resource)
	}
	statement, err := tallies.Close(rated, terms)
	return statement, s.basis, err
}

// ResourcesIn returns the resources that lived in a period, or whose tasks ended in it after their release.
func (r Rater) ResourcesIn(period calendar.Period) ([]resources.Timeline, error) {
	var released []int64
	for _, past := range r.Timelines {
		if past.History[0].From.Before(period.End) && !past.ExistsDuring(period.Start, period.End) {
			released = append(released, past.Seq)
		}
	}
	used, err := r.events.ResourcesWithEvents(period.Start, released)
	return slices.DeleteFunc(slices.Clone(r.Timelines), func(p resources.Timeline) bool {
		return !p.ExistsDuring(period.Start, period.End) && !slices.Contains(used, p.Seq)
	}), err
}

// EachUsage visits what a resource used in a period: the levels that it began with, and then its events.
func (r Rater) EachUsage(b *book.Book, period calendar.Period, resource resources.Timeline, visit func(rating.Resource, rating.Usage) error) error {
	reader := periodReader{Rater: r, book: b, period: period, add: visit}
	return reader.readResource(resource)
}

// periodReader reads a period's events for whatever adds them up.
type periodReader struct {
	Rater
	add    func(rating.Resource, rating.Usage) error
	book   *book.Book
	period calendar.Period
	basis  bill.Basis
}

// OpeningLevels returns the events of a type that set the levels with which a resource began a period, oldest first.
func OpeningLevels(o *txn.Op, upTo bill.Basis, b *book.Book, period calendar.Period, resource resources.Timeline, kind *book.Event) ([]billing.EventSeq, error) {
	var seqs []billing.EventSeq
	reader := periodReader{Rater: Rater{upTo: upTo, events: usage.EventReader{Events: o.Events}}, book: b, period: period}
	err := reader.eachOpeningLevel(resource, kind, func(seq billing.EventSeq, _ rating.Usage) { seqs = append(seqs, seq) })
	return seqs, err
}

// LevelsAt returns the events of a type that set a resource's levels as they stand just before a time, latest first.
// It also returns the voided events that it passed over to find them.
func LevelsAt(o *txn.Op, b *book.Book, kind *book.Event, resource int64, at time.Time) (current, voided []usage.Event, err error) {
	search := newLevelSearch(b, kind)
	err = usage.EachLevelBefore(o.Tx, resource, kind.Type, at, func(e usage.Event) (bool, error) {
		if e.Void != 0 {
			voided = append(voided, e)
		} else if _, holds := search.take(e.Event); holds {
			current = append(current, e)
		}
		return len(search.unset) > 0, nil
	})
	return current, voided, err
}

func (s *periodReader) readResource(past resources.Timeline) error {
	for _, kind := range s.book.Events {
		if kind.SetsLevel() && past.ExistsDuring(s.period.Start, s.period.End) {
			if err := s.addOpeningLevels(past, kind); err != nil {
				return err
			}
		}
	}
	return s.events.Each(usage.Cell{Period: s.period.Start, Resource: past.Seq}, func(f usage.Event) error {
		if !s.counts(f) {
			return nil
		}
		u, err := rating.Read(s.book, f.Event)
		if err != nil {
			return fmt.Errorf("event %d: %w", f.Seq, err)
		}
		return s.add(past.Resource, u)
	})
}

// addOpeningLevels goes back until it has the level that each of a type's meters held as the period began.
func (s *periodReader) addOpeningLevels(past resources.Timeline, kind *book.Event) error {
	var refused error
	err := s.eachOpeningLevel(past, kind, func(_ billing.EventSeq, u rating.Usage) { refused = cmp.Or(refused, s.add(past.Resource, u)) })
	return cmp.Or(err, refused)
}

// eachOpeningLevel visits the events that set those levels, oldest first.
func (s *periodReader) eachOpeningLevel(past resources.Timeline, kind *book.Event, visit func(billing.EventSeq, rating.Usage)) error {
	search := newLevelSearch(s.book, kind)
	var found []rating.Usage
	var seqs []billing.EventSeq
	err := s.events.EachLevelBefore(past.Seq, kind.Type, s.period.Start, func(f usage.Event) (bool, error) {
		if !s.counts(f) {
			return true, nil
		}
		if u, holds := search.take(f.Event); holds {
			found, seqs = append(found, u), append(seqs, f.Seq)
		}
		return len(search.unset) > 0, nil
	})
	for i, u := range slices.Backward(found) {
		visit(seqs[i], u)
	}
	return err
}

// levelSearch is given a type's events, latest first, until each of its meters has a level.
type levelSearch struct {
	book  *book.Book
	unset []*book.Meter
}

func newLevelSearch(b *book.Book, kind *book.Event) *levelSearch {
	return &levelSearch{b, slices.DeleteFunc(slices.Clone(kind.Meters), func(m *book.Meter) bool { return !m.IsLevel() })}
}

// take reports whether an event sets a level that still holds.
func (s *levelSearch) take(e billing.Event) (u rating.Usage, holds bool) {
	// Publishing checks a resource's last level; an older one that this version cannot read sets none.
	u, err := rating.Read(s.book, e)
	if holds = err == nil && slices.ContainsFunc(s.unset, u.SetsLevel); holds {
		s.unset = slices.DeleteFunc(s.unset, u.SetsLevel)
	}
	return u, holds
}

// counts reports whether an event is part of the rating, and notes that it was seen.
func (s *periodReader) counts(f usage.Event) bool {
	if f.Seq > s.upTo.Event || f.Seq == s.without || !s.before.IsZero() && !f.Event.Time.Before(s.before) {
		return false
	}
	voided := f.Void != 0 && f.Void <= s.upTo.Void
	if s.basis.Event = max(s.basis.Event, f.Seq); voided {
		s.basis.Void = max(s.basis.Void, f.Void)
	}
	return !voided
}
