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

// AllStored is the basis of a rating that takes all that is stored.
var AllStored = bill.Basis{Event: math.MaxInt64, Phase: math.MaxInt64, Void: math.MaxInt64}

// Rater rates one account's stored usage of one product.
type Rater struct {
	UpTo  bill.Basis
	Pasts []resources.Past
	Shelf usage.Shelf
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
	pasts, err := resources.Histories(o.Tx, series.Account, series.Product, upTo.Phase)
	return Rater{UpTo: upTo, Pasts: pasts, Shelf: usage.Shelf{Events: o.Events}}, err
}

// Outlives reports whether some resource had not been released by the end of a period.
func (r Rater) Outlives(period calendar.Period) bool {
	return slices.ContainsFunc(r.Pasts, func(p resources.Past) bool {
		last := p.History[len(p.History)-1]
		return last.State != billing.Released || last.From.After(period.End)
	})
}

// stoppedAt returns a rater for the usage before a time.
func (r Rater) stoppedAt(t time.Time) Rater {
	r.before, r.Pasts = t, slices.Clone(r.Pasts)
	for i, past := range r.Pasts {
		r.Pasts[i].History = past.History.StoppedAt(t)
	}
	return r
}

// RateLike is rate with the discount, tax rate and rule of another statement.
func (r Rater) RateLike(b *book.Book, period calendar.Period, like rating.Statement) (rating.Statement, bill.Basis, error) {
	statement, basis, err := r.Rate(b, period, like.Terms)
	if err == nil {
		statement, err = statement.Under(b, like.TaxRule)
	}
	return statement, basis, err
}

// Rate prices a period under a book, and returns how far it read.
func (r Rater) Rate(b *book.Book, period calendar.Period, terms billing.Terms) (rating.Statement, bill.Basis, error) {
	tallies := rating.Open(b, period)
	if r.KeepExact {
		tallies.KeepExact()
	}
	s := &Sheet{Rater: r, Book: b, Period: period, Add: func(of rating.Resource, u rating.Usage) error { tallies.Add(of, u); return nil }}
	s.basis.Phase = r.lastRelease
	for _, past := range r.Pasts {
		s.basis.Phase = max(s.basis.Phase, past.LastPhase)
	}
	present, err := r.Present(period)
	if err != nil {
		return rating.Statement{}, s.basis, err
	}
	rated := make([]rating.Resource, len(present))
	for i, past := range present {
		if err := s.Fill(past); err != nil {
			return rating.Statement{}, s.basis, fmt.Errorf("%s: %w", past.ID, err)
		}
		rated[i] = past.Resource
		tallies.Finish(past.Resource)
	}
	statement, err := tallies.Close(rated, terms)
	return statement, s.basis, err
}

// Present returns the resources that lived in a period, or whose tasks ended in it after their release.
func (r Rater) Present(period calendar.Period) ([]resources.Past, error) {
	var released []int64
	for _, past := range r.Pasts {
		if past.History[0].From.Before(period.End) && !past.Lives(period.Start, period.End) {
			released = append(released, past.Seq)
		}
	}
	used, err := r.Shelf.Used(period.Start, released)
	return slices.DeleteFunc(slices.Clone(r.Pasts), func(p resources.Past) bool {
		return !p.Lives(period.Start, period.End) && !slices.Contains(used, p.Seq)
	}), err
}

// Sheet reads a period's events for whatever adds them up.
type Sheet struct {
	Rater
	Add    func(rating.Resource, rating.Usage) error
	Book   *book.Book
	Period calendar.Period
	basis  bill.Basis
}

func (s *Sheet) Fill(past resources.Past) error {
	for _, kind := range s.Book.Events {
		if kind.SetsLevel() && past.Lives(s.Period.Start, s.Period.End) {
			if err := s.carry(past, kind); err != nil {
				return err
			}
		}
	}
	return s.Shelf.EachFact(usage.Cell{Period: s.Period.Start, Resource: past.Seq}, func(f usage.Fact) error {
		if !s.counts(f) {
			return nil
		}
		u, err := rating.Read(s.Book, f.Event)
		if err != nil {
			return fmt.Errorf("event %d: %w", f.Seq, err)
		}
		return s.Add(past.Resource, u)
	})
}

// carry goes back until it has the level that each of a type's meters held as the period began.
func (s *Sheet) carry(past resources.Past, kind *book.Event) error {
	var refused error
	err := s.EachCarried(past, kind, func(_ billing.EventSeq, u rating.Usage) { refused = cmp.Or(refused, s.Add(past.Resource, u)) })
	return cmp.Or(err, refused)
}

// EachCarried visits the events that set those levels, oldest first.
func (s *Sheet) EachCarried(past resources.Past, kind *book.Event, visit func(billing.EventSeq, rating.Usage)) error {
	search := SearchLevels(s.Book, kind)
	var found []rating.Usage
	var seqs []billing.EventSeq
	err := s.Shelf.EachLevelBefore(past.Seq, kind.Type, s.Period.Start, func(f usage.Fact) (bool, error) {
		if !s.counts(f) {
			return true, nil
		}
		if u, holds := search.Take(f.Event); holds {
			found, seqs = append(found, u), append(seqs, f.Seq)
		}
		return len(search.Unset) > 0, nil
	})
	for i, u := range slices.Backward(found) {
		visit(seqs[i], u)
	}
	return err
}

// levelSearch is given a type's events, latest first, until each of its meters has a level.
type levelSearch struct {
	book  *book.Book
	Unset []*book.Meter
}

func SearchLevels(b *book.Book, kind *book.Event) *levelSearch {
	return &levelSearch{b, slices.DeleteFunc(slices.Clone(kind.Meters), func(m *book.Meter) bool { return !m.IsLevel() })}
}

// Take reports whether an event sets a level that still holds.
func (s *levelSearch) Take(e billing.Event) (u rating.Usage, holds bool) {
	// Publishing checks a resource's last level; an older one that this version cannot read sets none.
	u, err := rating.Read(s.book, e)
	if holds = err == nil && slices.ContainsFunc(s.Unset, u.SetsLevel); holds {
		s.Unset = slices.DeleteFunc(s.Unset, u.SetsLevel)
	}
	return u, holds
}

// counts reports whether an event is part of the rating, and notes that it was seen.
func (s *Sheet) counts(f usage.Fact) bool {
	if f.Seq > s.UpTo.Event || f.Seq == s.without || !s.before.IsZero() && !f.Event.Time.Before(s.before) {
		return false
	}
	voided := f.Void != 0 && f.Void <= s.UpTo.Void
	if s.basis.Event = max(s.basis.Event, f.Seq); voided {
		s.basis.Void = max(s.basis.Void, f.Void)
	}
	return !voided
}
