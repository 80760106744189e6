package book

import (
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/formula"
)

// VisibleTo returns the book as a customer may see it who is, or was, on some plans. With none, that is the public's
// view. It lacks the other private plans, the charges that only they have, and the dimensions, notes and calculator
// inputs that concern only those. What remains is shared with the whole book. The result is for showing and for
// choosing from; bills are rated with the whole book.
func (b *Book) VisibleTo(held ...billing.PlanID) *Book {
	isHidden := func(p *Plan) bool { return p.Private && !slices.Contains(held, p.ID) }
	if !slices.ContainsFunc(b.Plans, isHidden) {
		return b
	}
	view := *b
	view.Source, view.Examples, view.Warnings = "", nil, nil
	view.Plans = slices.DeleteFunc(slices.Clone(b.Plans), isHidden)
	view.Charges = slices.DeleteFunc(slices.Clone(b.Charges), func(c *Charge) bool { return b.sells(c) && !view.sells(c) })
	view.Dimensions = slices.DeleteFunc(slices.Clone(b.Dimensions), func(d *Dimension) bool {
		isByIt := func(c *Charge) bool { return c.By == d }
		return slices.ContainsFunc(b.Charges, isByIt) && !slices.ContainsFunc(view.Charges, isByIt)
	})
	view.Notes = view.visibleNotes()
	if b.Calculator.generated {
		view.Calculator = generateCalculator(&view)
	} else {
		view.Calculator = view.visibleCalculator()
	}
	return &view
}

// sells reports whether some plan has a charge.
func (b *Book) sells(c *Charge) bool {
	return slices.ContainsFunc(b.Plans, func(p *Plan) bool { return p.Has(c) })
}

// hides reports whether a meter is used only by charges that this view of the book lacks.
func (b *Book) hides(m *Meter) bool {
	return len(m.Charges) > 0 && !slices.ContainsFunc(m.Charges, func(c *Charge) bool { return b.Charge(c.ID) != nil })
}

// HidesEvent reports whether a type of event is read only for charges that this view of the book lacks.
func (b *Book) HidesEvent(e *Event) bool {
	return len(e.Meters) > 0 && !slices.ContainsFunc(e.Meters, func(m *Meter) bool { return !b.hides(m) || b.reads(m) })
}

func (b *Book) visibleNotes() (notes []Note) {
	for _, note := range b.Notes {
		visible := slices.DeleteFunc(slices.Clone(note.Charges), func(id billing.ChargeID) bool { return b.Charge(id) == nil })
		if len(visible) > 0 || len(note.Charges) == 0 {
			note.Charges = visible
			notes = append(notes, note)
		}
	}
	return notes
}

// visibleCalculator returns a declared calculator without the formulas for what the view hides, and without the
// inputs that only those use.
func (b *Book) visibleCalculator() *Calculator {
	c := *b.Calculator
	c.Meters, c.Attributes = maps.Clone(c.Meters), maps.Clone(c.Attributes)
	c.Events, c.Values = maps.Clone(c.Events), maps.Clone(c.Values)
	var dropped []*formula.Formula
	for field, f := range c.Values {
		if !slices.Contains(b.pricedDimensions(), b.Dimension(field)) {
			dropped = append(dropped, f)
			delete(c.Values, field)
		}
	}
	for id, f := range c.Events {
		if !b.takesFees(b.Meter(id)) {
			dropped = append(dropped, f)
			delete(c.Events, id)
		}
	}
	for id, f := range c.Meters {
		if m := b.Meter(id); b.hides(m) && !b.reads(m) {
			dropped = append(dropped, f)
			delete(c.Meters, id)
		}
	}
	if !slices.ContainsFunc(b.Plans, func(p *Plan) bool { return p.Prepaid != nil }) {
		dropped = append(dropped, c.Units)
		c.Units = nil
	}
	kept := slices.Concat(slices.Collect(maps.Values(c.Meters)), slices.Collect(maps.Values(c.Attributes)),
		slices.Collect(maps.Values(c.Events)), slices.Collect(maps.Values(c.Values)),
		[]*formula.Formula{c.Resources, c.Periods, c.Units})
	needed, hidden := c.inputsOf(kept), c.inputsOf(dropped)

	all := c.Inputs
	c.Inputs = nil
	usesHidden := func(f *formula.Formula) bool {
		return f != nil && slices.ContainsFunc(f.Uses, func(place int) bool { return hidden[place] })
	}
	for i, in := range all {
		isRegion := i == 0 && len(b.Regions) > 0
		hidden[i] = !needed[i] && !isRegion && (hidden[i] || usesHidden(in.When) || usesHidden(in.Derive))
		if !hidden[i] {
			c.add(new(*in))
		}
	}
	if !slices.ContainsFunc(c.Inputs, func(in *Input) bool { return in.InRow }) {
		c.Rows = nil
	}
	c.recompile()
	return &c
}

// inputsOf marks, by their places, the inputs that some formulas use, directly or through other inputs.
func (c *Calculator) inputsOf(formulas []*formula.Formula) []bool {
	used := make([]bool, len(c.Inputs))
	for len(formulas) > 0 {
		f := formulas[0]
		formulas = formulas[1:]
		if f == nil {
			continue
		}
		for _, place := range f.Uses {
			if !used[place] {
				used[place] = true
				formulas = append(formulas, c.Inputs[place].When, c.Inputs[place].Derive)
			}
		}
	}
	return used
}

// recompile points every formula at the places that the inputs have now.
func (c *Calculator) recompile() {
	variables := c.variables()
	compile := func(f *formula.Formula) *formula.Formula {
		if f == nil {
			return nil
		}
		if in := c.Input(f.Source); in != nil { // Its id need not be a valid name.
			return in.formula()
		}
		moved, _ := formula.Compile(f.Source, variables) // It compiled before, and every input that it uses remains.
		return moved
	}
	for _, in := range c.Inputs {
		in.When, in.Derive = compile(in.When), compile(in.Derive)
	}
	for id, f := range c.Meters {
		c.Meters[id] = compile(f)
	}
	for id, f := range c.Events {
		c.Events[id] = compile(f)
	}
	for field, f := range c.Values {
		c.Values[field] = compile(f)
	}
	for name, f := range c.Attributes {
		c.Attributes[name] = compile(f)
	}
	c.Resources, c.Periods, c.Units = compile(c.Resources), compile(c.Periods), compile(c.Units)
}

// keepDefaultPublic makes sure that a resource which names no plan does not get a private one.
func (r *reader) keepDefaultPublic(n *node, plans []*Plan) {
	for i, p := range plans {
		if p.Private && p.isDefault {
			r.fail(n.items[i].get("private"), "every new resource gets the default plan, so it cannot be private; "+
				"make another plan the default")
		}
	}
	public := find(plans, func(p *Plan) bool { return !p.Private })
	switch {
	case public == nil && len(plans) > 0:
		r.fail(n.items[0].get("private"), "every plan is private, so there is no default; "+
			"add a public plan, with closed: true if nobody may choose it")
	case public != nil && find(plans, func(p *Plan) bool { return p.isDefault }) == nil:
		public.isDefault = true
	}
}
