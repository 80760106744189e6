// Package catalog knows which version of each product's book applies when.
package catalog

import (
	"maps"
	"slices"
	"sync"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
)

// Edition is one published version of a book.
type Edition struct {
	*book.Book
	Version     billing.Version
	EffectiveAt time.Time // Zero on the first, which applies to all time before the second.
	PublishedAt time.Time
	Intake      *rating.Intake
}

// DueAt returns when a period is due for settlement.
func (e *Edition) DueAt(p calendar.Period) time.Time { return p.End.Add(e.CloseAfter) }

// Catalog holds every published version of every product's book. It is immutable.
type Catalog struct {
	editions map[billing.ProductID][]*Edition
	size     int
	private  []privatePlan
	views    sync.Map // Caches the results of VisibleTo.
}

// New returns a catalog of editions, which must be in the order of their versions.
func New(editions []*Edition) *Catalog {
	c := &Catalog{editions: map[billing.ProductID][]*Edition{}, size: len(editions)}
	for _, e := range editions {
		c.editions[e.Product] = append(c.editions[e.Product], e)
		c.notePrivatePlans(e)
	}
	return c
}

// Size returns the number of editions of all products together.
func (c *Catalog) Size() int { return c.size }

// Editions returns a product's versions, oldest first.
func (c *Catalog) Editions(product billing.ProductID) []*Edition { return c.editions[product] }

// Version returns one version, or nil.
func (c *Catalog) Version(product billing.ProductID, v billing.Version) *Edition {
	if editions := c.editions[product]; v >= 1 && int(v) <= len(editions) {
		return editions[v-1]
	}
	return nil
}

// Latest returns the version that was published last, or nil for an unknown product.
func (c *Catalog) Latest(product billing.ProductID) *Edition {
	return c.Version(product, billing.Version(len(c.editions[product])))
}

// At returns the latest version that is in effect at t, or nil for an unknown product.
func (c *Catalog) At(product billing.ProductID, t time.Time) *Edition {
	for _, e := range slices.Backward(c.editions[product]) {
		if e.Version == 1 || !e.EffectiveAt.After(t) {
			return e
		}
	}
	return nil
}

// Choose returns the version in effect at t of a product that a caller named, or a validation error.
func (c *Catalog) Choose(product billing.ProductID, t time.Time) (*Edition, error) {
	if e := c.At(product, t); e != nil {
		return e, nil
	}
	if product == "" {
		return nil, billing.Invalidf("product", "is missing")
	}
	return nil, billing.Invalidf("product", "%.60q has no published price book", product)
}

// Coming returns the versions of a product that will take effect after now.
func (c *Catalog) Coming(product billing.ProductID, now time.Time) []*Edition {
	return slices.DeleteFunc(slices.Clone(c.editions[product]), func(e *Edition) bool {
		return !e.EffectiveAt.After(now) || c.At(product, e.EffectiveAt) != e
	})
}

// Current returns each product's version in effect, in the order of their ids.
func (c *Catalog) Current(now time.Time) []*Edition {
	var current []*Edition
	for _, product := range slices.Sorted(maps.Keys(c.editions)) {
		current = append(current, c.At(product, now))
	}
	return current
}

// Effective returns when a new version of a book takes effect: at the period boundary that was requested, or by
// default at the next one. It refuses any other time.
func Effective(b *book.Book, asked, now time.Time) (time.Time, error) {
	next := b.Period(now).End
	switch {
	case asked.IsZero():
		return next, nil
	case asked.Before(next):
		return asked, billing.Refuse(billing.Because(billing.BadEffectiveDate,
			"new prices cannot apply to a period that has begun; the earliest is %s", next.Format(time.RFC3339)).
			About("effective", asked.Format(time.RFC3339), next.Format(time.RFC3339)))
	case !b.Period(asked).Start.Equal(asked):
		boundary := b.Period(asked).End.Format(time.RFC3339)
		return asked, billing.Refuse(billing.Because(billing.BadEffectiveDate,
			"new prices take effect at the start of a period; the first after that time is %s", boundary).
			About("effective", asked.Format(time.RFC3339), boundary))
	}
	return asked, nil
}
