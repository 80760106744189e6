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
		level, heirs := before.Level(m), successors(m, old, next)
		if level.IsZero() || len(m.Charges) == 0 || len(heirs) == 0 {
			continue
		}
		carries := func(heir *book.Meter) bool {
			if heir.Event.Type != e.Type {
				return false
			}
			// An event that the next book cannot read is refused for that reason.
			return unreadable != nil || after.Level(heir).Equal(level) || !dropsField(before.Kind, heir.Event, e.Data)
		}
		if !slices.ContainsFunc(heirs, carries) {
			return m
		}
	}
	return nil
}

// successors returns the meters that bill a level in the next book: the one of the same name or, if that is gone or
// no longer charged for, any that are new.
func successors(m *book.Meter, old, next *book.Book) (heirs []*book.Meter) {
	if same := next.Meter(m.ID); same != nil && len(same.Charges) > 0 {
		if same.IsLevel() {
			heirs = append(heirs, same)
		}
		return heirs
	}
	for _, other := range next.Meters {
		if other.IsLevel() && len(other.Charges) > 0 && old.Meter(other.ID) == nil {
			heirs = append(heirs, other)
		}
	}
	return heirs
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
