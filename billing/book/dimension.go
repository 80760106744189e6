package book

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// OtherValues is the key of the row that prices every value which a dimension does not list.
const OtherValues billing.DimensionValue = "*"

// MaxValues is the most rows that one dimension can have.
const MaxValues = 5000

// Dimension is a table of rates, with a row for each value of a text field.
type Dimension struct {
	Field  string
	Values []*Value
	Rates  []string // The names of its rates, in the order in which they first appear.

	byKey           map[billing.DimensionValue]*Value
	lowest, highest *Value
}

// Value is one row of a dimension.
type Value struct {
	Key   billing.DimensionValue
	Name  Text
	Index int // Its index in Dimension.Values.
	rates map[string]exact.Number
}

// Rate returns one of the row's rates, and whether it has it.
func (v *Value) Rate(name string) (exact.Number, bool) {
	rate, ok := v.rates[name]
	return rate, ok
}

// Dimension returns the dimension of a field, or nil.
func (b *Book) Dimension(field string) *Dimension {
	return find(b.Dimensions, func(d *Dimension) bool { return d.Field == field })
}

func (b *Book) dimensionWithRate(name string) *Dimension {
	return find(b.Dimensions, func(d *Dimension) bool { return slices.Contains(d.Rates, name) })
}

// Value returns the row that prices a value: its own, or else the one for other values. It is nil if the value has
// no price, or if there is no dimension.
func (d *Dimension) Value(key billing.DimensionValue) *Value {
	if d == nil {
		return nil
	}
	if v := d.byKey[key]; v != nil {
		return v
	}
	return d.byKey[OtherValues]
}

// Highest returns a made-up row with the highest of each rate, or nil if there is no dimension.
func (d *Dimension) Highest() *Value {
	if d == nil {
		return nil
	}
	return d.highest
}

// Lowest returns a made-up row with the lowest of each rate, or nil if there is no dimension.
func (d *Dimension) Lowest() *Value {
	if d == nil {
		return nil
	}
	return d.lowest
}

// Of returns the row that prices an event, or a validation error if its value has no price.
func (d *Dimension) Of(kind *Event, values Values) (*Value, error) {
	text := values[kind.Fields.Index(d.Field)].Text
	if v := d.Value(billing.DimensionValue(text)); v != nil {
		return v, nil
	}
	return nil, billing.Invalidf("data."+d.Field, "%.100q has no price; add it to the price book's dimensions", text)
}

func (r *reader) dimension(b *Book, key, n *node) *Dimension {
	d := &Dimension{
		Field: key.text, byKey: map[billing.DimensionValue]*Value{},
		lowest: &Value{rates: map[string]exact.Number{}}, highest: &Value{rates: map[string]exact.Number{}},
	}
	if b.Attributes.Index(d.Field) >= 0 && !slices.Contains(b.textFields(), d.Field) {
		r.fail(key, "%s is an attribute, but a dimension is a text field of an event; "+
			"send it in the events, or use a plan for each price", d.Field)
	}
	r.reference(key, "text field", b.textFields())
	for key, row := range r.entries(n) {
		if len(d.Values) == MaxValues {
			r.fail(key, "a dimension can have at most %d values; price the rest with \"*\"", MaxValues)
			break
		}
		d.add(r.value(d, key, row))
	}
	if len(d.Values) == 0 {
		r.fail(n, "list at least one value, like small: {rates: {input: 1}}")
	}
	return d
}

func (r *reader) value(d *Dimension, key, n *node) *Value {
	if err := billing.CheckName("a value", key.text); err != nil {
		r.fail(key, "%v", err)
	}
	o := r.object(n, "name", "rates")
	v := &Value{Key: billing.DimensionValue(key.text), Name: Text{English: key.text}, rates: map[string]exact.Number{}}
	if name := o.get("name"); name != nil {
		v.Name = r.label(name, "")
	} else if v.Key == OtherValues {
		v.Name = Text{English: "Other", Chinese: "其他"}
	}
	for name, rate := range r.entries(o.get("rates")) {
		v.rates[name.text] = r.number(rate)
		if _, known := d.highest.rates[name.text]; !known {
			d.Rates = append(d.Rates, name.text)
			d.lowest.rates[name.text] = v.rates[name.text]
		}
		d.lowest.rates[name.text] = exact.Min(d.lowest.rates[name.text], v.rates[name.text])
		d.highest.rates[name.text] = exact.Max(d.highest.rates[name.text], v.rates[name.text])
	}
	return v
}

func (d *Dimension) add(v *Value) {
	v.Index = len(d.Values)
	d.Values = append(d.Values, v)
	d.byKey[v.Key] = v
}

func (b *Book) textFields() (fields []string) {
	for _, e := range b.Events {
		for _, f := range e.Fields.List {
			if f.Type == formula.Text && !slices.Contains(fields, f.Name) {
				fields = append(fields, f.Name)
			}
		}
	}
	return fields
}

// by reads the dimension that a charge is priced by. Each of the charge's meters must read events that have the field.
func (r *reader) by(n *node, b *Book, c *Charge) *Dimension {
	if n == nil {
		return nil
	}
	if field := r.text(n); b.Dimension(field) == nil && slices.Contains(b.textFields(), field) {
		r.fail(n, "the field %s has no table of rates; add one, like dimensions: {%[1]s: {a: {rates: {each: 1}}}}", field)
	}
	d := b.Dimension(r.reference(n, "dimension", names(b.Dimensions, func(d *Dimension) string { return d.Field })))
	if d == nil {
		return nil
	}
	if len(c.Meters) == 0 && c.Quantity != nil {
		r.fail(n, "the quantity uses no meter, so it has no %s; remove \"by\", or use a meter", d.Field)
	}
	for _, m := range c.Meters {
		if m.IsTimed() {
			r.fail(n, "the meter %s reads no events, so it has no %s; remove \"by\", and use a plan or region for each price",
				m.ID, d.Field)
		} else if m.Event != nil && !m.Event.hasText(d.Field) {
			r.fail(n, "the meter %s reads the event %s, which has no text field %q; add the field to it",
				m.ID, m.Event.Type, d.Field)
		}
	}
	return d
}

func (e *Event) hasText(field string) bool {
	i := e.Fields.Index(field)
	return i >= 0 && e.Fields.List[i].Type == formula.Text
}

// dimensionPrice reads a price that names one of a dimension's rates, which every row must have.
func (r *reader) dimensionPrice(n *node, b *Book, d *Dimension) Price {
	if r.isRate(n.text, b) {
		r.fail(n, "%q is a rate of both the regions and the dimension %s; rename one", n.text, d.Field)
	}
	if v := find(d.Values, func(v *Value) bool { _, ok := v.rates[n.text]; return !ok }); v != nil {
		r.fail(n, "the %s %.100q has no rate %q; add it to its rates, as 0 if it is free", d.Field, v.Key, n.text)
	}
	return Price{rate: n.text, byValue: true}
}

// For returns the charge with one row's rates in place of their names. With no row, it is the charge itself.
func (c *Charge) For(v *Value) *Charge {
	if v == nil {
		return c
	}
	priced := *c.listed()
	priced.Value = v
	priced.original = c.listed()
	priced.Tiers = slices.Clone(priced.Tiers)
	for i, t := range priced.Tiers {
		priced.Tiers[i].Price = t.Price.of(v)
		priced.Tiers[i].Flat = t.Flat.of(v)
	}
	if f := priced.Fee; f != nil {
		priced.Fee = &Fee{
			Percent: f.Percent.of(v), Flat: f.Flat.of(v), Minimum: f.Minimum.of(v), Maximum: f.Maximum.of(v),
			HasMaximum: f.HasMaximum,
		}
	}
	return &priced
}

// listed returns the charge as the book lists it, before For.
func (c *Charge) listed() *Charge {
	if c != nil && c.original != nil {
		return c.original
	}
	return c
}
