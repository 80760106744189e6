package store

import (
	"cmp"
	"fmt"
	"math"
	"slices"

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
	// without is an event to leave out, to see what voiding it would do.
	without billing.EventSeq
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

// rate prices a period under a book, and returns how far it read.
func (r rater) rate(b *book.Book, period calendar.Period, terms billing.Terms) (rating.Statement, bill.Basis, error) {
	tallies := rating.Open(b, period)
	s := &sheet{rater: r, book: b, period: period, add: func(of rating.Resource, u rating.Usage) error { tallies.Add(of, u); return nil }}
	var rated []rating.Resource
	for _, past := range r.pasts {
		s.basis.Phase = max(s.basis.Phase, past.LastPhase)
		if !past.History[0].From.Before(period.End) {
			continue
		}
		if err := s.fill(past); err != nil {
			return rating.Statement{}, s.basis, fmt.Errorf("%s: %w", past.ID, err)
		}
		rated = append(rated, past.Resource)
	}
	statement, err := tallies.Close(rated, terms)
	return statement, s.basis, err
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
	unset := slices.DeleteFunc(slices.Clone(kind.Meters), func(m *book.Meter) bool { return !m.IsLevel() })
	var found []rating.Usage
	var seqs []billing.EventSeq
	err := s.shelf.EachLevelBefore(past.Seq, kind.Type, s.period.Start, func(f usage.Fact) (bool, error) {
		if !s.counts(f) {
			return true, nil
		}
		// Publishing checks a resource's last level; an older one that this version cannot read sets none.
		if u, err := rating.Read(s.book, f.Event); err == nil && slices.ContainsFunc(unset, u.SetsLevel) {
			found, seqs, unset = append(found, u), append(seqs, f.Seq), slices.DeleteFunc(unset, u.SetsLevel)
		}
		return len(unset) > 0, nil
	})
	for i, u := range slices.Backward(found) {
		visit(seqs[i], u)
	}
	return err
}

// counts reports whether an event is part of the rating, and notes that it was seen.
func (s *sheet) counts(f usage.Fact) bool {
	if f.Seq > s.upTo.Event || f.Seq == s.without {
		return false
	}
	voided := f.Void != 0 && f.Void <= s.upTo.Void
	if s.basis.Event = max(s.basis.Event, f.Seq); voided {
		s.basis.Void = max(s.basis.Void, f.Void)
	}
	return !voided
}
