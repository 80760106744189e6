package metering

import (
	"cmp"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// OpeningLevels returns the events of a type that set the levels with which a resource began a period, oldest first.
func OpeningLevels(
	o *txn.Op, upTo bill.Basis, b *book.Book, period calendar.Period, resource resources.Timeline, kind *book.Event,
) ([]billing.EventSeq, error) {
	var seqs []billing.EventSeq
	reader := periodReader{Rater: Rater{upTo: upTo, events: usage.EventReader{Events: o.Events}}, book: b, period: period}
	err := reader.eachOpeningLevel(resource, kind, func(seq billing.EventSeq, _ rating.Usage) { seqs = append(seqs, seq) })
	return seqs, err
}

// LevelsAt returns the events of a type that set a resource's levels as they stand just before a time, latest first.
// It also returns the voided events that it passed over to find them.
func LevelsAt(
	o *txn.Op, b *book.Book, kind *book.Event, resource int64, at time.Time,
) (current, voided []usage.Event, err error) {
	search := newLevelSearch(b, kind)
	err = usage.EachLevelBefore(o.Tx, resource, kind.Type, at, func(e usage.Event) (bool, error) {
		if e.Void != 0 {
			voided = append(voided, e)
		} else if _, holds := search.take(e.Event); holds {
			current = append(current, e)
		}
		return !search.isDone(), nil
	})
	return current, voided, err
}

// addOpeningLevels passes on the level that each of an event type's meters had as the period began.
func (reader *periodReader) addOpeningLevels(timeline resources.Timeline, kind *book.Event) error {
	var refused error
	err := reader.eachOpeningLevel(timeline, kind, func(_ billing.EventSeq, u rating.Usage) {
		refused = cmp.Or(refused, reader.add(timeline.Resource, u))
	})
	return cmp.Or(err, refused)
}

// eachOpeningLevel visits the events that set the levels with which a resource began the period, oldest first.
func (reader *periodReader) eachOpeningLevel(
	timeline resources.Timeline, kind *book.Event, visit func(billing.EventSeq, rating.Usage),
) error {
	search := newLevelSearch(reader.book, kind)
	var found []rating.Usage
	var seqs []billing.EventSeq
	err := reader.events.EachLevelBefore(timeline.Seq, kind.Type, reader.period.Start, func(event usage.Event) (bool, error) {
		if !reader.includes(event) {
			return true, nil
		}
		if u, holds := search.take(event.Event); holds {
			found = append(found, u)
			seqs = append(seqs, event.Seq)
		}
		return !search.isDone(), nil
	})
	for i, u := range slices.Backward(found) {
		visit(seqs[i], u)
	}
	return err
}

// levelSearch finds the events that set the current levels. It is given a type's events, latest first, until it has
// found each level that they can set.
type levelSearch struct {
	book   *book.Book
	found  map[rating.Level]bool
	levels int
}

func newLevelSearch(b *book.Book, kind *book.Event) *levelSearch {
	return &levelSearch{book: b, found: map[rating.Level]bool{}, levels: rating.CountLevels(kind)}
}

func (s *levelSearch) isDone() bool { return len(s.found) == s.levels }

// take reports whether an event sets a level that no later event has replaced.
func (s *levelSearch) take(e billing.Event) (u rating.Usage, holds bool) {
	// Publishing checks a resource's last level; an older one that this version cannot read sets none.
	u, err := rating.Read(s.book, e)
	if err != nil {
		return u, false
	}
	for _, level := range u.Levels() {
		holds = holds || !s.found[level]
		s.found[level] = true
	}
	return u, holds
}
