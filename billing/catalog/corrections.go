package catalog

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
)

// Always is the span of a product's only version. Every period lies within it.
var Always = calendar.Period{Start: time.Unix(0, 0).UTC(), End: time.Date(9999, 1, 1, 0, 0, 0, 0, time.UTC)}

// IsCorrection reports whether the version is a corrected edition of another.
func (e *Edition) IsCorrection() bool { return e.Replaces != 0 }

// Correct returns the edition that publishing a book in the place of a version would add. It refuses a version that
// applies to no time.
func (c *Catalog) Correct(b *book.Book, version billing.Version, reason string, now time.Time) (*Edition, error) {
	replaced := c.Version(b.Product, version)
	if replaced == nil {
		return nil, billing.Invalidf("replaces", "must be a published version of %s", b.Product)
	}
	if successor := c.At(b.Product, replaced.EffectiveAt); successor != replaced {
		return nil, billing.Refuse(billing.Because(billing.VersionReplaced,
			"version %d has been replaced by version %d; correct that one instead", version, successor.Version).
			About(strconv.Itoa(int(version)), "", strconv.Itoa(int(successor.Version))))
	}
	return &Edition{
		Book: b, Version: c.NextVersion(b.Product), EffectiveAt: replaced.EffectiveAt, PublishedAt: now,
		Intake: rating.NewIntake(b), Replaces: version, Reason: reason,
	}, nil
}

// InPlaceOf returns the edition that has a version's place, if its text is a book's already, or else nil.
func (c *Catalog) InPlaceOf(version billing.Version, b *book.Book) *Edition {
	if e := c.Version(b.Product, version); e != nil && c.Corrected(e).Source == b.Source {
		return c.Corrected(e)
	}
	return nil
}

// With returns the catalog as it would be with a corrected edition.
func (c *Catalog) With(correction *Edition) *Catalog {
	editions := maps.Clone(c.editions)
	editions[correction.Product] = link(append(slices.Clip(editions[correction.Product]), correction))
	return index(editions)
}

// Corrected returns the edition that has a published version's place: its latest correction, or else itself.
func (c *Catalog) Corrected(e *Edition) *Edition {
	e = c.Version(e.Product, e.Version)
	for e.ReplacedBy != 0 {
		e = c.Version(e.Product, e.ReplacedBy)
	}
	return e
}

// Span returns the time to which a published version applies, or applied until it was corrected.
func (c *Catalog) Span(e *Edition) calendar.Period {
	span := calendar.Period{Start: calendar.Later(e.EffectiveAt, Always.Start), End: Always.End}
	if later := c.Following(e); len(later) > 0 {
		span.End = later[0].EffectiveAt
	}
	return span
}

// LastCorrection returns the number of a product's newest corrected edition, or zero if it has none.
func (c *Catalog) LastCorrection(product billing.ProductID) billing.Version {
	for _, e := range slices.Backward(c.editions[product]) {
		if e.IsCorrection() {
			return e.Version
		}
	}
	return 0
}

// AsOf is At without the corrected editions that came after a version; zero leaves them all out. The earlier versions
// that the result knows, and a billing month may keep, lack them too.
func (c *Catalog) AsOf(product billing.ProductID, t time.Time, version billing.Version) *Edition {
	if version >= c.LastCorrection(product) {
		return c.At(product, t)
	}
	key := fmt.Sprint(product, " ", version)
	line, found := c.earlierLines.Load(key)
	if !found {
		isLater := func(e *Edition) bool { return e.IsCorrection() && e.Version > version }
		line, _ = c.earlierLines.LoadOrStore(key, lineOf(link(slices.DeleteFunc(slices.Clone(c.editions[product]), isLater))))
	}
	return inEffect(line.([]*Edition), t)
}

// Announced returns a product's versions for the rules that cannot be applied to the past, such as deadlines. There a
// corrected edition counts as an ordinary version that starts no sooner than it was published, and the versions that
// were to follow it as published again. Of two that start by some time, the later in the list applies.
func (c *Catalog) Announced(product billing.ProductID) (announced []*Edition) {
	editions := c.editions[product]
	if c.LastCorrection(product) == 0 {
		return editions
	}
	for i, e := range editions {
		if !e.IsCorrection() {
			announced = append(announced, e)
			continue
		}
		later := following(lineOf(editions[:i+1]), e)
		if len(later) > 0 && !later[0].EffectiveAt.After(e.PublishedAt) {
			continue // Its span was over.
		}
		for _, version := range append([]*Edition{e}, later...) {
			again := *version
			again.PublishedAt = e.PublishedAt
			again.EffectiveAt = calendar.Later(version.EffectiveAt, e.PublishedAt)
			announced = append(announced, &again)
		}
	}
	return announced
}

// lineOf returns one product's ordinary versions, with its last correction in the place of each that has one.
func lineOf(editions []*Edition) (line []*Edition) {
	for _, e := range editions {
		if i := slices.IndexFunc(line, func(old *Edition) bool { return old.Version == e.Replaces }); i >= 0 {
			line[i] = e
		} else {
			line = append(line, e)
		}
	}
	return line
}

// link returns copies of one product's editions, in which each book follows the last correction of the version
// before it.
func link(editions []*Edition) []*Edition {
	linked := make([]*Edition, len(editions))
	var previous *book.Book
	for first, e := range editions {
		if e.IsCorrection() {
			continue
		}
		var replaced *book.Book
		for i := first; i >= 0; {
			own := *editions[i]
			own.Book = own.PublishedOver(own.Version, own.EffectiveAt, previous, replaced)
			own.ReplacedBy = 0
			linked[i] = &own
			replaced = own.Book
			if i = slices.IndexFunc(editions, func(later *Edition) bool { return later.Replaces == own.Version }); i >= 0 {
				own.ReplacedBy = editions[i].Version
			}
		}
		previous = replaced
	}
	return linked
}
