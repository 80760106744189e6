package draft

import (
	"slices"
	"strconv"
	"strings"

	"meterbook/billing/book"
	"meterbook/billing/formula"
	"meterbook/billing/yamledit"
)

// NewTier is the key of the row that adds a tier.
const NewTier = "new_tier"

func (f editor) prices() (groups []Group) {
	for _, c := range f.Charges {
		groups = append(groups, f.charge(c))
	}
	for _, plan := range f.Plans {
		if plan.Prepaid != nil {
			groups = append(groups, f.prepaid(plan))
		}
	}
	return groups
}

func (f editor) charge(c *book.Charge) Group {
	in := ChargeItem.path(string(c.ID))
	g := Group{Name: c.Name, Unit: c.Unit, Item: ChargeItem, ID: string(c.ID)}
	g.finish = func(edits Edits) error { return f.editModel(c, edits) }
	var settings []Setting
	switch c.Model {
	case book.PerUnit:
		settings = append(settings, f.required(in, "price", Price))
	case book.PerEvent:
		g.Rows = append(g.Rows, f.fee(in, true))
		settings = append(settings, f.optional(in, "price", Price))
	default:
		g.Rows = f.tiers(c)
		model := f.choice(in, "model", string(c.Model), string(book.Graduated), string(book.Volume))
		model.path = nil
		settings = append(settings, model)
	}
	for _, key := range []string{"per", "free", "package", "minimum", "maximum"} {
		settings = append(settings, f.optional(in, key, Number))
	}
	if len(f.Dimensions) > 0 {
		settings = append(settings, f.optional(in, "by", Reference).among(f.dimensionNames()))
	}
	settings = append(settings, f.optional(in, "accumulate", Flag), f.optional(in, "scope", Pooled))
	g.Rows = append(g.Rows, Row{Settings: settings})
	if m := c.PlainMeter(); c.Model == book.PerUnit && m != nil && m.Aggregate == book.Sum {
		g.Rows = append(g.Rows, f.fee(in, false))
	}
	quantity := f.required(in, "quantity", Formula).among(f.meterNames())
	quantity.Folded = true
	g.Rows = append(g.Rows, Row{Settings: slices.Concat(f.texts(in, "name"), f.texts(in, "unit"), []Setting{quantity})})
	if c.Model != book.PerEvent {
		g.Rows = append(g.Rows, Row{Key: NewTier, Settings: []Setting{
			{Name: tierName(c, "new", "up_to"), Key: "charges.up_to", Kind: Number},
			{Name: tierName(c, "new", "price"), Key: "charges.price", Kind: Price, Choices: f.rateNames()},
		}})
	}
	return g
}

func (f editor) fee(charge yamledit.Path, inUse bool) Row {
	row := Row{Key: "each"}
	for _, key := range []string{"percent", "flat", "minimum", "maximum"} {
		s := f.optional(charge.To("each"), key, Price).withKey("each." + key)
		s.Folded = !inUse
		row.Settings = append(row.Settings, s)
	}
	return row
}

// editModel changes how a charge is priced. A fee that is filled in replaces a single price, and the other way round.
func (f editor) editModel(c *book.Charge, edits Edits) error {
	in := ChargeItem.path(string(c.ID))
	switch {
	case f.doc.Has(in.To("price")) && f.doc.Has(in.To("each")):
		return fieldError(tierName(c, "price"), f.doc.Delete(in.To(string(c.Model))))
	case c.Model == book.PerEvent:
		return nil
	}
	return f.editTiers(c, edits)
}

// tierName returns the name of a tier's setting. It leaves out the model, so that the name survives a change of
// model.
func tierName(c *book.Charge, steps ...string) string {
	return strings.Join(append([]string{"charges", string(c.ID)}, steps...), "/")
}

func (f editor) tiers(c *book.Charge) (rows []Row) {
	for i, tier := range c.Tiers {
		in := yamledit.Path{"charges", string(c.ID), string(c.Model)}.At(i)
		number := strconv.Itoa(i + 1)
		settings := []Setting{f.required(in, "price", Price), f.optional(in, "flat", Price).shown()}
		if tier.UpTo != nil {
			settings = append([]Setting{f.required(in, "up_to", Number)}, settings...)
		}
		for j, s := range settings {
			settings[j].Name = tierName(c, number, s.path[len(in)])
		}
		if len(c.Tiers) > 1 {
			settings = append(settings, Setting{Name: tierName(c, number, "remove"), Key: "charges.remove", Kind: Flag})
		}
		rows = append(rows, Row{Tier: i + 1, Settings: settings})
	}
	return rows
}

func (f editor) prepaid(plan *book.Plan) Group {
	in := PlanItem.path(string(plan.ID)).To("prepaid")
	settings := []Setting{f.required(in, "monthly", Price).among(f.regionalRates())}
	for _, months := range f.Renewal.Months {
		if s := f.optional(in.To("terms"), strconv.Itoa(months), Price); months > 1 || s.Value != "" {
			s.Detail = strconv.Itoa(months)
			settings = append(settings, s.withKey("plans.term").among(f.regionalRates()))
		}
	}
	covered := []string{book.CoversResources}
	for _, attribute := range f.Attributes.List {
		if attribute.Type == formula.Number {
			covered = append(covered, attribute.Name)
		}
	}
	settings = append(settings, f.optional(in, "trial", Wait), f.optional(in, "minimum", Whole),
		f.optional(in, "maximum", Whole), f.optional(in, "covers", Reference).among(covered))
	return Group{
		Name: plan.Name, Unit: plan.Prepaid.Unit, Item: PlanItem, ID: string(plan.ID),
		Rows: []Row{{Settings: append(settings, f.texts(in, "unit")...)}},
	}
}

func (f editor) dimensionNames() []string {
	return ids(f.Dimensions, func(d *book.Dimension) string { return d.Field })
}

// rateNames lists what a charge's price can name.
func (f editor) rateNames() []string {
	names := f.regionalRates()
	for _, d := range f.Dimensions {
		names = appendNew(names, d.Rates...)
	}
	return names
}

func appendNew(list []string, items ...string) []string {
	for _, item := range items {
		if !slices.Contains(list, item) {
			list = append(list, item)
		}
	}
	return list
}
