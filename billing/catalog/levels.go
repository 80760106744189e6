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
	return following(c.lines[e.Product], c.Corrected(e))
}

func following(line []*Edition, e *Edition) []*Edition {
	return slices.DeleteFunc(slices.Clone(line[slices.Index(line, e)+1:]), func(later *Edition) bool {
		return inEffect(line, later.EffectiveAt) != later
	})
}

// LostLevel returns a meter whose level an event sets under one book, and which the next book would go on billing
// without that level: it reads another type of event, lacks one of the event's fields, or has a condition that the
// event does not meet. It returns nil if there is none. A book that simply stops billing a level loses nothing by
// mistake, and nor does one that finds the level in resent, the resource's other events that will then hold.
func LostLevel(old, next *book.Book, e billing.Event, resent []billing.Event) *book.Meter {
	before, err := rating.Read(old, e)
	if err != nil {
		return nil
	}
	after, unreadable := rating.Read(next, e)
	for _, m := range before.Kind.Meters {
		level := before.Level(m)
		if level.IsZero() {
			continue
		}
		carries := func(successor *book.Meter) bool {
			switch {
			case isResent(next, successor, e, resent):
				return true
			case successor.Event.Type != e.Type:
				return false
			case unreadable != nil:
				return true // An event that the next book cannot read is refused for that reason.
			case !after.SetsLevel(successor), successor.ID != m.ID && after.Level(successor).IsZero():
				return false
			}
			return after.Level(successor).Equal(level) || !dropsField(before.Kind, successor.Event, e.Data)
		}
		// A meter can be split by conditions, so that a new one takes the events that it no longer does.
		takesOver := func(other *book.Meter) bool { return other.When != nil && carries(other) }
		for _, c := range m.Charges {
			candidates := successors(m, c, old, next)
			if len(candidates) > 0 && !slices.ContainsFunc(candidates, carries) &&
				!slices.ContainsFunc(newlyCharged(old, next), takesOver) {
				return m
			}
		}
	}
	return nil
}

// isResent reports whether one of some events sets a meter's level in place of a lost one. A zero from before the
// lost level does not.
func isResent(b *book.Book, m *book.Meter, lost billing.Event, events []billing.Event) bool {
	return slices.ContainsFunc(events, func(e billing.Event) bool {
		u, err := rating.Read(b, e)
		return err == nil && u.SetsLevel(m) && (!u.Level(m).IsZero() || !e.Time.Before(lost.Time))
	})
}

// successors returns the level meters of the next book that take a meter's place in a charge: those that the charge
// has gained for it, or else the meter with the same name or, if that is not charged for, any newly charged ones.
func successors(m *book.Meter, c *book.Charge, old, next *book.Book) []*book.Meter {
	same := next.Meter(m.ID)
	if kept := next.Charge(c.ID); kept != nil && !slices.Contains(kept.Meters, same) {
		gained := slices.DeleteFunc(slices.Clone(kept.Meters), func(other *book.Meter) bool {
			return !other.IsLevel() || slices.Contains(c.Meters, old.Meter(other.ID))
		})
		if len(gained) > 0 {
			return gained
		}
	}
	switch {
	case same == nil || len(same.Charges) == 0:
		return newlyCharged(old, next)
	case same.IsLevel():
		return []*book.Meter{same}
	}
	return nil
}

// newlyCharged returns the level meters that the next book charges for, and the old one did not.
func newlyCharged(old, next *book.Book) (meters []*book.Meter) {
	for _, m := range next.Meters {
		if was := old.Meter(m.ID); m.IsLevel() && len(m.Charges) > 0 && (was == nil || len(was.Charges) == 0) {
			meters = append(meters, m)
		}
	}
	return meters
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
