package draft

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/formula"
	"meterbook/billing/yamledit"
)

// listedPlans leaves out the implicit plan of a book that lists none, which is not in the text.
func (f editor) listedPlans() []*book.Plan {
	if !f.doc.Has(yamledit.Path{"plans"}) {
		return nil
	}
	return f.Plans
}

func (f editor) plans() (groups []Group) {
	for _, plan := range f.listedPlans() {
		in := PlanItem.path(string(plan.ID))
		groups = append(groups, Group{
			Name: plan.Name, Item: PlanItem, ID: string(plan.ID),
			Rows: []Row{
				{Key: "charges", Settings: f.members(in.To("charges"), f.Charges)},
				f.included(in, plan), f.credit(in, plan), f.quotas(in), f.limits(in),
				{Settings: append(f.texts(in, "name"),
					f.optional(in, "max_resources", Whole), f.optional(in, "default", Flag),
					f.optional(in, "needs_funds", Flag), f.optional(in, "private", Flag), f.optional(in, "closed", Flag),
				)},
			},
			finish: func(edits Edits) error { return f.editCredit(in, edits) },
		})
	}
	return groups
}

func (f editor) included(in yamledit.Path, plan *book.Plan) Row {
	row := Row{Key: "included"}
	for _, c := range plan.Charges {
		if c.By == nil && c.Fee == nil {
			row.Settings = append(row.Settings, f.optional(in.To("included"), string(c.ID), Formula).withLabel(c.Name))
		}
	}
	return row
}

func (f editor) credit(in yamledit.Path, plan *book.Plan) Row {
	if len(plan.Charges) == 0 {
		return Row{}
	}
	row := Row{Key: "credit", Settings: []Setting{f.optional(in.To("credit"), "amount", Number)}}
	for _, s := range f.members(in.To("credit", "charges"), plan.Charges) {
		s.Folded = plan.Credit == nil
		row.Settings = append(row.Settings, s)
	}
	return row
}

// editCredit removes a credit whose amount was cleared.
func (f editor) editCredit(plan yamledit.Path, edits Edits) error {
	amount := f.optional(plan.To("credit"), "amount", Number)
	if amount.Value != "" || !f.doc.Has(plan.To("credit")) {
		return nil
	}
	if _, cleared := edits[amount.Name]; !cleared {
		return billing.Invalidf(amount.Name, "is missing")
	}
	return fieldError(amount.Name, f.doc.Delete(plan.To("credit")))
}

func (f editor) quotas(in yamledit.Path) Row {
	row := Row{Key: "quotas"}
	for _, m := range f.Meters {
		if m.IsAdditive() || m.Aggregate == book.Hours {
			row.Settings = append(row.Settings, f.optional(in.To("quotas"), string(m.ID), Number).withLabel(m.Name))
		}
	}
	return row
}

func (f editor) limits(in yamledit.Path) Row {
	row := Row{Key: "limits"}
	for _, attribute := range f.Attributes.List {
		kind := Forbid
		if attribute.Type == formula.Number {
			kind = Limit
		}
		row.Settings = append(row.Settings,
			f.optional(in.To("limits"), attribute.Name, kind).withLabel(f.Label(attribute.Name)))
	}
	return row
}

func (f editor) regions() (groups []Group) {
	for _, region := range f.Regions {
		in := RegionItem.path(string(region.ID))
		var settings []Setting
		for _, rate := range f.regionalRates() {
			s := f.optional(in.To("rates"), rate, Number).withLabel(f.Label(rate)).shown()
			s.Required = f.usesRegionalRate(rate)
			settings = append(settings, s)
		}
		settings = append(settings, f.optional(in, "closed", Flag).shown())
		groups = append(groups, Group{
			Name: region.Name, Item: RegionItem, ID: string(region.ID),
			Rows: []Row{{Settings: append(settings, f.texts(in, "name")...)}},
		})
	}
	return groups
}

func (f editor) regionalRates() (names []string) {
	for _, region := range f.Regions {
		names = appendNew(names, f.doc.Keys(RegionItem.path(string(region.ID)).To("rates"))...)
	}
	return names
}

func (f editor) usesRegionalRate(name string) bool {
	var prices []book.Price
	for _, c := range f.Charges {
		prices = append(prices, c.Prices()...)
	}
	for _, plan := range f.Plans {
		if plan.Prepaid == nil {
			continue
		}
		prices = append(prices, plan.Prepaid.Monthly)
		for _, term := range plan.Prepaid.Terms() {
			prices = append(prices, term.Price)
		}
	}
	return slices.ContainsFunc(prices, func(p book.Price) bool { return p.IsRegional() && p.Rate() == name })
}

func (f editor) policies() []Group {
	group := func(key string, settings ...Setting) Group {
		for i, s := range settings {
			settings[i] = s.shown()
		}
		return Group{Key: key, Rows: []Row{{Settings: settings}}}
	}
	rounding := yamledit.Path{"rounding"}
	renewal := yamledit.Path{"renewal"}
	overdue := yamledit.Path{"overdue"}
	groups := []Group{
		group("settlement", f.optional(nil, "close_after", Wait), f.optional(rounding, "places", Whole),
			f.choice(rounding, "mode", string(f.Rounding.Mode), "half_up", "half_even", "down", "up")),
		group("overdue", f.optional(overdue, "warn_periods", Whole),
			f.optional(overdue, "suspend_after", Wait), f.optional(overdue, "release_after", Wait)),
		group("resources", f.optional(nil, "self_service", Forbid)),
		group("listing", f.optional(nil, "position", Whole)),
	}
	if len(f.Renewal.Months) == 0 {
		return groups
	}
	var fallBacks []string
	for _, plan := range f.Plans {
		if plan.Prepaid == nil && !plan.Private && !plan.Closed {
			fallBacks = append(fallBacks, string(plan.ID))
		}
	}
	return append(groups, group("renewal", f.required(renewal, "months", Wholes), f.optional(renewal, "at", Clock),
		f.optional(renewal, "attempts", Wholes), f.optional(renewal, "reminders", Wholes),
		f.optional(renewal, "release_after", Wait),
		f.choice(renewal, "prorate", string(f.Renewal.Prorate), string(book.By720Hours), string(book.ByTerm)),
		f.optional(renewal, "fall_back", Reference).among(fallBacks)))
}
