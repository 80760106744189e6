package draft

import (
	"strconv"
	"strings"

	"meterbook/billing/book"
	"meterbook/billing/formula"
	"meterbook/billing/yamledit"
)

// Section is the part of a book that one form edits.
type Section string

// The sections of a book.
const (
	Prices   Section = "prices"
	Regions  Section = "regions"
	Plans    Section = "plans"
	Policies Section = "policies"
)

// Sections lists the sections in the order in which a book has them.
func Sections() []Section { return []Section{Prices, Regions, Plans, Policies} }

// Kind is the type of a setting's value.
type Kind int

// The kinds of setting.
const (
	Number Kind = iota
	Whole
	Price  // A number, or the name of a regional rate.
	Limit  // A number, or false.
	Flag   // Ticked for true, and left out for false.
	Forbid // Ticked for false.
	Wait   // A length of time, like 3h.
	Clock  // A time of day.
	Wholes // A list of whole numbers.
	Choice
)

// Ticked is the value of a Flag or Forbid that is on.
const Ticked = "on"

// Setting is one field of a form.
type Setting struct {
	Name     string    // Unique in the book.
	Key      string    // The key of its label in the catalogue. Empty if it has a Label.
	Label    book.Text // Its label from the book.
	Kind     Kind
	Value    string // As written in the book; empty if it is left out.
	Required bool
	Choices  []string
	path     yamledit.Path // Nil if it changes the shape of the tiers.
}

// Row is some settings that belong together.
type Row struct {
	Tier     int    // From 1; 0 if the row is not a tier.
	Key      string // The key of its heading, if it needs one.
	Settings []Setting
}

// Group is the settings of a charge, region, plan or policy.
type Group struct {
	Key    string // The key of its heading. Empty if it has a Name.
	Name   book.Text
	Unit   book.Text // What its prices are for, if it has any.
	Rows   []Row
	charge *book.Charge
}

// editor reads and changes a book's settings in its YAML text.
type editor struct {
	*book.Book
	doc *yamledit.Document
}

// Form returns a section's fields, filled in from a book.
func Form(b *book.Book, s Section) ([]Group, error) {
	doc, err := yamledit.Parse(b.Source)
	if err != nil {
		return nil, err
	}
	return editor{b, doc}.groups(s), nil
}

func (f editor) groups(s Section) []Group {
	switch s {
	case Prices:
		return f.prices()
	case Regions:
		return f.regions()
	case Plans:
		return f.plans()
	case Policies:
		return f.policies()
	}
	return nil
}

func (f editor) optional(in yamledit.Path, key string, kind Kind) Setting {
	s := Setting{Key: in[0] + "." + key, Kind: kind, path: in.To(key)}
	s.Name = strings.Join(s.path, "/")
	s.Value = f.doc.Get(s.path)
	if on := map[Kind]string{Flag: "true", Forbid: "false"}[kind]; on != "" && strings.EqualFold(s.Value, on) {
		s.Value = Ticked
	} else if on != "" {
		s.Value = ""
	}
	return s
}

func (f editor) required(in yamledit.Path, key string, kind Kind) Setting {
	s := f.optional(in, key, kind)
	s.Required = true
	return s
}

func (s Setting) withLabel(label book.Text) Setting {
	s.Key = ""
	s.Label = label
	return s
}

func (f editor) prices() (groups []Group) {
	for _, c := range f.Charges {
		in := yamledit.Path{"charges", string(c.ID)}
		g := Group{Name: c.Name, Unit: c.Unit, charge: c}
		rest := []Setting{
			f.optional(in, "free", Number), f.optional(in, "package", Number),
			f.optional(in, "minimum", Number), f.optional(in, "maximum", Number),
		}
		if c.Model == book.PerUnit {
			rest = append([]Setting{f.required(in, "price", Price)}, rest...)
		} else {
			g.Rows = f.tiers(c)
			rest = append(rest, Setting{
				Name: tierName(c, "model"), Key: "charges.model", Kind: Choice, Value: string(c.Model), Required: true,
				Choices: []string{string(book.Graduated), string(book.Volume)},
			})
		}
		g.Rows = append(g.Rows, Row{Settings: rest}, Row{Key: NewTier, Settings: []Setting{
			{Name: tierName(c, "new", "up_to"), Key: "charges.up_to", Kind: Number},
			{Name: tierName(c, "new", "price"), Key: "charges.price", Kind: Price},
		}})
		groups = append(groups, g)
	}
	for _, plan := range f.Plans {
		if in := (yamledit.Path{"plans", string(plan.ID), "prepaid"}); plan.Prepaid != nil {
			groups = append(groups, Group{Name: plan.Name, Unit: plan.Prepaid.Unit, Rows: []Row{
				{Settings: []Setting{f.required(in, "monthly", Price), f.optional(in, "minimum", Whole)}},
			}})
		}
	}
	return groups
}

// NewTier is the key of the row that adds a tier.
const NewTier = "new_tier"

// tierName returns the name of a tier's setting. It leaves out the model, so that the name survives a change of
// model.
func tierName(c *book.Charge, steps ...string) string {
	return strings.Join(append([]string{"charges", string(c.ID)}, steps...), "/")
}

func (f editor) tiers(c *book.Charge) (rows []Row) {
	for i, tier := range c.Tiers {
		in := yamledit.Path{"charges", string(c.ID), string(c.Model)}.At(i)
		number := strconv.Itoa(i + 1)
		settings := []Setting{f.required(in, "price", Price), f.optional(in, "flat", Price)}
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

func (f editor) regions() (groups []Group) {
	for _, region := range f.Regions {
		in := yamledit.Path{"regions", string(region.ID)}
		var settings []Setting
		for _, rate := range f.doc.Keys(in.To("rates")) {
			settings = append(settings, f.required(in.To("rates"), rate, Number).withLabel(f.Label(rate)))
		}
		settings = append(settings, f.optional(in, "closed", Flag))
		groups = append(groups, Group{Name: region.Name, Rows: []Row{{Settings: settings}}})
	}
	return groups
}

// plans returns a group for each plan. It leaves out the implicit plan of a book that lists none, which is not in
// the text.
func (f editor) plans() (groups []Group) {
	for _, plan := range f.Plans[:min(len(f.Plans), len(f.doc.Keys(yamledit.Path{"plans"})))] {
		in := yamledit.Path{"plans", string(plan.ID)}
		settings := []Setting{f.optional(in, "max_resources", Whole), f.optional(in, "closed", Flag)}
		g := Group{Name: plan.Name, Rows: []Row{{Settings: settings}}}
		limits := Row{Key: "limits"}
		for _, attribute := range f.Attributes.List {
			kind := Forbid
			if attribute.Type == formula.Number {
				kind = Limit
			}
			limits.Settings = append(limits.Settings,
				f.optional(in.To("limits"), attribute.Name, kind).withLabel(f.Label(attribute.Name)))
		}
		if len(limits.Settings) > 0 {
			g.Rows = append(g.Rows, limits)
		}
		groups = append(groups, g)
	}
	return groups
}

func (f editor) policies() []Group {
	group := func(key string, settings ...Setting) Group { return Group{Key: key, Rows: []Row{{Settings: settings}}} }
	rounding := yamledit.Path{"rounding"}
	renewal := yamledit.Path{"renewal"}
	overdue := yamledit.Path{"overdue"}
	closeAfter := Setting{Name: "close_after", Key: "close_after", Kind: Wait, path: yamledit.Path{"close_after"}}
	closeAfter.Value = f.doc.Get(closeAfter.path)
	mode := f.required(rounding, "mode", Choice)
	mode.Value = string(f.Rounding.Mode)
	mode.Choices = []string{"half_up", "half_even", "down", "up"}
	groups := []Group{
		group("settlement", closeAfter, f.optional(rounding, "places", Whole), mode),
		group("overdue", f.optional(overdue, "warn_periods", Whole),
			f.optional(overdue, "suspend_after", Wait), f.optional(overdue, "release_after", Wait)),
	}
	if len(f.Renewal.Months) > 0 {
		groups = append(groups, group("renewal", f.required(renewal, "months", Wholes), f.optional(renewal, "at", Clock),
			f.optional(renewal, "attempts", Wholes), f.optional(renewal, "reminders", Wholes),
			f.optional(renewal, "release_after", Wait)))
	}
	return groups
}

// Settings returns the settings of all the group's rows.
func (g Group) Settings() (all []Setting) {
	for _, row := range g.Rows {
		all = append(all, row.Settings...)
	}
	return all
}
