package draft

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/yamledit"
)

// Item is a kind of thing that can be added to a book or removed from it.
type Item string

// The kinds of item.
const (
	ChargeItem    Item = "charge"
	DimensionItem Item = "dimension"
	MeterItem     Item = "meter"
	EventItem     Item = "event" // It is added with its first field.
	FieldItem     Item = "field"
	RegionItem    Item = "region"
	RateItem      Item = "rate" // Of the regions.
	PlanItem      Item = "plan"
	AttributeItem Item = "attribute"
)

func (item Item) path(id string) yamledit.Path { return yamledit.Path{string(item) + "s", id} }

// Remove returns the book without an item. A charge is also taken out of the plans and notes, and examples that
// cannot do without the item are dropped. If anything else depends on the item, it is not removed.
func Remove(b *book.Book, item Item, id string) (*book.Book, error) {
	f, err := newEditor(b)
	if err != nil {
		return nil, err
	}
	path := item.path(id)
	removable := []Item{ChargeItem, DimensionItem, MeterItem, EventItem, RegionItem, PlanItem}
	switch {
	case !slices.Contains(removable, item) || !f.doc.Has(path):
		return nil, errAbsent(id)
	case len(f.doc.Keys(path[:1])) > 1:
	case item == PlanItem:
		return nil, billing.Invalidf("", "a product needs a plan; add another before removing this one")
	default:
		path = path[:1]
	}
	err = f.doc.Delete(path)
	if err == nil && item == ChargeItem {
		err = f.forgetCharge(id)
	}
	if err != nil {
		return nil, fieldError(id, err)
	}
	return f.loadWithout(id)
}

// forgetCharge removes the mentions of a charge.
func (f editor) forgetCharge(id string) error {
	var errs []error
	deleteKey := func(in yamledit.Path) {
		if f.doc.Has(in.To(id)) {
			errs = append(errs, f.doc.Delete(in.To(id)), f.prune(in))
		}
	}
	for _, plan := range f.listedPlans() {
		in := PlanItem.path(string(plan.ID))
		if c := plan.Credit; c != nil && len(c.Charges) == 1 && string(c.Charges[0].ID) == id {
			errs = append(errs, f.doc.Delete(in.To("credit")))
		}
		errs = append(errs, f.removeMember(in.To("charges"), id), f.removeMember(in.To("credit", "charges"), id))
		deleteKey(in.To("included"))
	}
	for i := range f.Notes {
		errs = append(errs, f.removeMember(yamledit.Path{"notes"}.At(i).To("charges"), id))
	}
	for i := range f.Examples {
		deleteKey(examples.At(i).To("lines"))
	}
	return errors.Join(errs...)
}

// loadWithout loads the book after an item has been deleted, and drops the examples that this breaks.
func (f editor) loadWithout(id string) (*book.Book, error) {
	for {
		b, err := book.Load([]byte(f.doc.String()))
		problems, found := errors.AsType[book.Problems](err)
		if !found {
			return b, err
		}
		var broken []int
		for _, problem := range problems {
			at := f.doc.PathAt(problem.Line, problem.Column)
			if len(at) < 2 || at[0] != examples[0] {
				return nil, billing.Invalidf("", "%.100q cannot be removed while %s depends on it; change or remove that first",
					id, strings.Join(at[:min(2, len(at))], "."))
			}
			i, _ := strconv.Atoi(at[1]) // The keys of a list are its indexes.
			broken = append(broken, i)
		}
		for _, i := range slices.Backward(slices.Compact(broken)) {
			if err := f.doc.Delete(examples.At(i)); err != nil {
				return nil, fieldError(id, err)
			}
		}
	}
}
