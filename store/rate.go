package store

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
	"meterbook/store/internal/usage"
)

// everything is the basis of a rating that takes all that is stored.
var everything = bill.Basis{Event: math.MaxInt64, Phase: math.MaxInt64, Void: math.MaxInt64}

// rater rates one account's stored usage of one product.
type rater struct {
	upTo  bill.Basis
	pasts []resources.Past
	shelf usage.Shelf
	// lastRelease is the latest phase that released a resource, which may be left out of pasts.
	lastRelease int64
	// without is an event to leave out, to see what voiding it would do.
	without billing.EventSeq
	// keepExact proves a bill whose statement rounded no fraction, however long they are.
	keepExact bool
	// before, if set, leaves out the events from then on.
	before time.Time
}

func (o *op) rater(series due.Series, upTo bill.Basis) (rater, error) {
	pasts, err := resources.Histories(o.Tx, series.Account, series.Product, upTo.Phase)
	return rater{upTo: upTo, pasts: pasts, shelf: usage.Shelf{Events: o.events}}, err
}

// outlives reports whether some resource had not been released by the end of a period.
func (r rater) outlives(period calendar.Period) bool {
	return slices.ContainsFunc(r.pasts, func(p resources.Past) bool {
		last := p.History[len(p.History)-1]
		return last.State != billing.Released || last.From.After(period.End)
	})
}

// stoppedAt returns a rater for the usage before a time.
func (r rater) stoppedAt(t time.Time) rater {
	r.before, r.pasts = t, slices.Clone(r.pasts)
	for i, past := range r.pasts {
		r.pasts[i].History = past.History.StoppedAt(t)
	}
	return r
}

// rateLike is rate with the discount, tax rate and rule of another statement.
func (r rater) rateLike(b *book.Book, period calendar.Period, like rating.Statement) (rating.Statement, bill.Basis, error) {
	statement, basis, err := r.rate(b, period, like.Terms)
	if err == nil {
		statement, err = statement.Under(b, like.TaxRule)
	}
	return statement, basis, err
}

// rate prices a period under a book, and returns how far it read.
func (r rater) rate(b *book.Book, period calendar.Period, terms billing.Terms) (rating.Statement, bill.Basis, error) {
	tallies := rating.Open(b, period)
	if r.keepExact {
		tallies.KeepExact()
	}
	s := &sheet{rater: r, book: b, period: period, add: func(of rating.Resource, u rating.Usage) error { tallies.Add(of, u); return nil }}
	s.basis.Phase = r.lastRelease
	for _, past := range r.pasts {
		s.basis.Phase = max(s.basis.Phase, past.LastPhase)
	}
	present, err := r.present(period)
	if err != nil {
		return rating.Statement{}, s.basis, err
	}
	rated := make([]rating.Resource, len(present))
	for i, past := range present {
		if err := s.fill(past); err != nil {
			return rating.Statement{}, s.basis, fmt.Errorf("%s: %w", past.ID, err)
		}
		rated[i] = past.Resource
		tallies.Finish(past.Resource)
	}
	statement, err := tallies.Close(rated, terms)
	return statement, s.basis, err
}

// present returns the resources that lived in a period, or whose tasks ended in it after their release.
func (r rater) present(period calendar.Period) ([]resources.Past, error) {
	var released []int64
	for _, past := range r.pasts {
		if past.History[0].From.Before(period.End) && !past.Lives(period.Start, period.End) {
			released = append(released, past.Seq)
		}
	}
	used, err := r.shelf.Used(period.Start, released)
	return slices.DeleteFunc(slices.Clone(r.pasts), func(p resources.Past) bool {
		return !p.Lives(period.Start, period.End) && !slices.Contains(used, p.Seq)
	}), err
}

// sheet reads a period's events for whatever adds them up.
type sheet struct {
	rater
	add    func(rating.Resource, rating.Usage) error
	book   *book.Book
	period calendar.Period
	basis  bill.Basis
}

func (s *sheet) fill(past resources.Past) error {
	for _, kind := range s.book.Events {
		if kind.SetsLevel() && past.Lives(s.period.Start, s.period.End) {
			if err := s.carry(past, kind); err != nil {
				return err
			}
		}
	}
	return s.shelf.EachFact(usage.Cell{Period: s.period.Start, Resource: past.Seq}, func(f usage.Fact) error {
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

// carry goes back until it has the level that each of a type's meters held as the period began.
func (s *sheet) carry(past resources.Past, kind *book.Event) error {
	var refused error
	err := s.eachCarried(past, kind, func(_ billing.EventSeq, u rating.Usage) { refused = cmp.Or(refused, s.add(past.Resource, u)) })
	return cmp.Or(err, refused)
}

// eachCarried visits the events that set those levels, oldest first.
func (s *sheet) eachCarried(past resources.Past, kind *book.Event, visit func(billing.EventSeq, rating.Usage)) error {
	search := searchLevels(s.book, kind)
	var found []rating.Usage
	var seqs []billing.EventSeq
	err := s.shelf.EachLevelBefore(past.Seq, kind.Type, s.period.Start, func(f usage.Fact) (bool, error) {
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

func searchLevels(b *book.Book, kind *book.Event) *levelSearch {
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
func (s *sheet) counts(f usage.Fact) bool {
	if f.Seq > s.upTo.Event || f.Seq == s.without || !s.before.IsZero() && !f.Event.Time.Before(s.before) {
		return false
	}
	voided := f.Void != 0 && f.Void <= s.upTo.Void
	if s.basis.Event = max(s.basis.Event, f.Seq); voided {
		s.basis.Void = max(s.basis.Void, f.Void)
	}
	return !voided
}
