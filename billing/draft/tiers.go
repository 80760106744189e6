package draft

import (
	"cmp"
	"slices"
	"strconv"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/yamledit"
)

// editTiers removes and adds a charge's tiers and changes its model. It runs after the tiers' values have been set.
func (f editor) editTiers(c *book.Charge, edits Edits) error {
	list := yamledit.Path{"charges", string(c.ID), string(c.Model)}
	var bounds []exact.Number
	if c.Model != book.PerUnit {
		var err error
		if bounds, err = f.removeTiers(c, list, edits); err != nil {
			return err
		}
	}
	if err := f.addTier(c, list, bounds, edits); err != nil {
		return fieldError(tierName(c, "new", "up_to"), err)
	}
	if model := edits[tierName(c, "model")]; model != "" && c.Model != book.PerUnit {
		return fieldError(tierName(c, "model"), f.doc.Rename(list, model))
	}
	return nil
}

// removeTiers deletes the tiers that are ticked for removal, and returns the remaining bounds. The last remaining
// tier loses its bound.
func (f editor) removeTiers(c *book.Charge, list yamledit.Path, edits Edits) (bounds []exact.Number, err error) {
	var kept []string
	for i := range c.Tiers {
		if number := strconv.Itoa(i + 1); edits[tierName(c, number, "remove")] == "" {
			kept = append(kept, number)
		} else if len(kept) == 0 && i == len(c.Tiers)-1 {
			return nil, billing.Invalidf(tierName(c, number, "remove"), "would remove the last tier; keep at least one")
		} else if err := f.doc.Delete(list.At(len(kept))); err != nil {
			return nil, fieldError(tierName(c, number, "remove"), err)
		}
	}
	var below exact.Number
	for i, number := range kept {
		field := tierName(c, number, "up_to")
		path := list.At(i).To("up_to")
		switch bound, err := exact.Parse(f.doc.Get(path)); {
		case err != nil: // The last tier has no bound.
		case i == len(kept)-1:
			return bounds, fieldError(field, f.doc.Delete(path))
		case bound.Cmp(below) <= 0:
			return nil, billing.Invalidf(field, "must be greater than %s, because tier limits are cumulative", below.String())
		default:
			bounds = append(bounds, bound)
			below = bound
		}
	}
	return bounds, nil
}

// addTier inserts the new tier in the order of its bound. A charge's single price becomes its last tier.
func (f editor) addTier(c *book.Charge, list yamledit.Path, bounds []exact.Number, edits Edits) error {
	boundField := tierName(c, "new", "up_to")
	priceField := tierName(c, "new", "price")
	upTo, price := edits[boundField], edits[priceField]
	bound, err := exact.Parse(upTo)
	at, taken := slices.BinarySearchFunc(bounds, bound, exact.Number.Cmp)
	switch {
	case upTo == "" && price == "":
		return nil
	case price == "":
		return billing.Invalidf(priceField, "is missing")
	case err != nil:
		return billing.Invalidf(boundField, "is missing")
	case bound.IsZero():
		return billing.Invalidf(boundField, "must be greater than zero")
	case taken:
		return billing.Invalidf(boundField, "is already the upper limit of another tier")
	}
	tier := yamledit.Mapping("up_to", upTo, "price", price)
	if c.Model != book.PerUnit {
		return f.doc.Insert(list.At(at), tier)
	}
	err = f.doc.Set(list, yamledit.List(tier, yamledit.Mapping("price", f.doc.Get(list))))
	return cmp.Or(err, f.doc.Rename(list, string(book.Graduated)))
}
