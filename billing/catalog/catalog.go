// Package catalog knows which version of each product's book applies when.
package catalog

import (
	"cmp"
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

	// Replaces is set on a corrected edition, which takes that version's place for its whole span, for a Reason.
	Replaces billing.Version
	Reason   string
	// ReplacedBy is the edition that corrected this one, if any. The catalog sets it.
	ReplacedBy billing.Version
}

// DueAt returns when a period is due for settlement.
func (e *Edition) DueAt(p calendar.Period) time.Time { return p.End.Add(e.CloseAfter) }

// Catalog holds every published version of every product's book. It is immutable.
type Catalog struct {
	editions map[billing.ProductID][]*Edition
	// lines has each product's ordinary versions, with its latest corrected edition in the place of each that has one.
	lines        map[billing.ProductID][]*Edition
	size         int
	private      []privatePlan
	views        sync.Map // Caches the results of VisibleTo.
	earlierLines sync.Map // Caches the lines as they were before later corrections, for AsOf.
}

// New returns a catalog of editions, which must be in the order of their versions.
func New(editions []*Edition) *Catalog {
	byProduct := map[billing.ProductID][]*Edition{}
	for _, e := range editions {
		byProduct[e.Product] = append(byProduct[e.Product], e)
	}
	for product, own := range byProduct {
		if slices.ContainsFunc(own, (*Edition).IsCorrection) {
			byProduct[product] = link(own)
		}
	}
	return index(byProduct)
}

func index(byProduct map[billing.ProductID][]*Edition) *Catalog {
	c := &Catalog{editions: byProduct, lines: map[billing.ProductID][]*Edition{}}
	for product, own := range byProduct {
		c.size += len(own)
		c.lines[product] = lineOf(own)
		for _, e := range own {
			c.notePrivatePlans(e)
		}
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

// Latest returns the version that a new one would follow: the last that was published in the ordinary way, or its
// corrected edition. It is nil for an unknown product.
func (c *Catalog) Latest(product billing.ProductID) *Edition {
	if line := c.lines[product]; len(line) > 0 {
		return line[len(line)-1]
	}
	return nil
}

// NextVersion returns the number that a product's next version or corrected edition will have.
func (c *Catalog) NextVersion(product billing.ProductID) billing.Version {
	return billing.Version(len(c.editions[product]) + 1)
}

// At returns the latest version that is in effect at t, or nil for an unknown product.
func (c *Catalog) At(product billing.ProductID, t time.Time) *Edition {
	return inEffect(c.lines[product], t)
}

func inEffect(line []*Edition, t time.Time) *Edition {
	for i, e := range slices.Backward(line) {
		if i == 0 || !e.EffectiveAt.After(t) {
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
	return slices.DeleteFunc(slices.Clone(c.lines[product]), func(e *Edition) bool {
		return !e.EffectiveAt.After(now) || c.At(product, e.EffectiveAt) != e
	})
}

// Current returns each product's version in effect: those with a position in that order, and then the others in the
// order of their ids.
func (c *Catalog) Current(now time.Time) []*Edition {
	place := func(e *Edition) int { return cmp.Or(e.Position, book.MaxPosition+1) }
	current := c.inOrderOfIDs(now)
	slices.SortStableFunc(current, func(a, b *Edition) int { return place(a) - place(b) })
	return current
}

func (c *Catalog) inOrderOfIDs(now time.Time) []*Edition {
	var current []*Edition
	for _, product := range slices.Sorted(maps.Keys(c.editions)) {
		current = append(current, c.At(product, now))
	}
	return current
}
