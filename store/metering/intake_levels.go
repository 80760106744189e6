package metering

import (
	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/rating"
	"meterbook/store/internal/txn"
)

// admitLevel reports whether an event sets a level under its own version or a later one. It refuses a level that
// a later version cannot read, or that one which is still to come would lose.
func admitLevel(o *txn.Op, own *catalog.Edition, u rating.Usage, e billing.Event) (setsLevel bool, refusal error) {
	setsLevel = u.Kind.SetsLevel()
	before := own
	for _, later := range o.Catalog.Following(own) {
		if kind := later.Event(e.Type); kind != nil && kind.SetsLevel() {
			if _, err := later.Intake.Read(e); err != nil {
				return false, billing.Invalidf("data", "sets a level that version %d of the price book cannot read: %v", later.Version, err)
			}
			setsLevel = true
		}
		if setsLevel && later.EffectiveAt.After(o.Now) {
			if lost := catalog.LostLevel(before.Book, later.Book, e); lost != nil {
				return false, billing.Invalidf("data", "sets a level of %s that version %d of the book would lose; "+
					"replace that version with one that keeps the meter", lost.ID, later.Version)
			}
		}
		before = later
	}
	return setsLevel, nil
}
