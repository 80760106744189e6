package catalog

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/rating"
)

// Following returns the versions that take over from one, in order. A version that was replaced before it began is
// not among them.
func (c *Catalog) Following(e *Edition) []*Edition {
	return slices.DeleteFunc(slices.Clone(c.editions[e.Product][e.Version:]), func(later *Edition) bool {
		return c.At(e.Product, later.EffectiveAt) != later
	})
}

// LostLevel returns a meter whose level an event sets under one book, and which the next book would go on billing
// without that level, because it reads another type of event or lacks one of the event's fields. It returns nil if
// there is none. A book that simply stops billing a level loses nothing by mistake.
func LostLevel(old, next *book.Book, e billing.Event) *book.Meter {
	before, err := rating.Read(old, e)
	if err != nil {
		return nil
	}
	after, unreadable := rating.Read(next, e)
	for _, m := range before.Kind.Meters {
		level := before.Level(m)
		candidates := successors(m, old, next)
		if level.IsZero() || len(m.Charges) == 0 || len(candidates) == 0 {
			continue
		}
		carries := func(candidate *book.Meter) bool {
			if candidate.Event.Type != e.Type {
				return false
			}
			// An event that the next book cannot read is refused for that reason.
			return unreadable != nil || after.Level(candidate).Equal(level) ||
				!dropsField(before.Kind, candidate.Event, e.Data)
		}
		if !slices.ContainsFunc(candidates, carries) {
			return m
		}
	}
	return nil
}

// successors returns the meters that bill a level in the next book: the meter with the same name or, if that is
// gone or no longer charged for, any new level meters.
func successors(m *book.Meter, old, next *book.Book) (candidates []*book.Meter) {
	if same := next.Meter(m.ID); same != nil && len(same.Charges) > 0 {
		if same.IsLevel() {
			candidates = append(candidates, same)
		}
		return candidates
	}
	for _, other := range next.Meters {
		if other.IsLevel() && len(other.Charges) > 0 && old.Meter(other.ID) == nil {
			candidates = append(candidates, other)
		}
	}
	return candidates
}

// dropsField reports whether some data has a field that one declaration of its event reads, and the next does not.
func dropsField(old, next *book.Event, data billing.Data) bool {
	for name := range data {
		if old.Fields.Index(name) >= 0 && next.Fields.Index(name) < 0 {
			return true
		}
	}
	return false
}
