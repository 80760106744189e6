package draft

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/yamledit"
)

// adders has, for each item that can be added, its form and what writes it.
var adders = map[Item]struct {
	form func(editor) []Row
	add  func(*addition)
}{
	ChargeItem:    {editor.chargeForm, (*addition).addCharge},
	DimensionItem: {editor.dimensionForm, (*addition).addDimension},
	MeterItem:     {editor.meterForm, (*addition).addMeter},
	FieldItem:     {editor.fieldForm, (*addition).addField},
	RegionItem:    {editor.regionForm, (*addition).addRegion},
	RateItem:      {editor.rateForm, (*addition).addRate},
	PlanItem:      {editor.planForm, (*addition).addPlan},
	AttributeItem: {editor.attributeForm, (*addition).addAttribute},
}

// Addable lists the kinds of item that Add takes.
func Addable() []Item {
	return []Item{ChargeItem, DimensionItem, MeterItem, FieldItem, RegionItem, RateItem, PlanItem, AttributeItem}
}

// AddForm returns the fields that describe a new item of an Addable kind.
func AddForm(b *book.Book, item Item) (Group, error) {
	f, err := newEditor(b)
	if err != nil {
		return Group{}, err
	}
	return Group{Rows: adders[item].form(f)}, nil
}

// Add returns the book with a new item of an Addable kind, and with whatever else that item needs.
func Add(b *book.Book, item Item, edits Edits) (*book.Book, error) {
	f, err := newEditor(b)
	if err != nil {
		return nil, err
	}
	a := &addition{editor: f, typed: map[string]string{}, values: map[string]yamledit.Value{}}
	for _, s := range (Group{Rows: adders[item].form(a.editor)}).Settings() {
		if text, given := edits[s.Name]; given {
			s.Value = text
		}
		a.typed[s.Name] = s.Value
		if a.values[s.Name], err = toYAML(s); err != nil {
			return nil, err
		}
	}
	adders[item].add(a)
	if a.err != nil {
		return nil, a.err
	}
	return load(f.doc, a.written)
}

// addition is a valid form being written into a book. After an error its methods change nothing.
type addition struct {
	editor
	typed   map[string]string
	values  map[string]yamledit.Value
	written []Setting // Where each field went, so that the loader's problems can be traced back.
	err     error
}

func (a *addition) fail(err error) {
	if a.err == nil {
		a.err = err
	}
}

// need refuses the form if a field that its other answers call for is empty.
func (a *addition) need(name string) {
	if a.typed[name] == "" {
		a.fail(billing.Invalidf(name, "is missing"))
	}
}

// pair returns a field's value under a key of the mapping at a path.
func (a *addition) pair(in yamledit.Path, key, field string) yamledit.Pair {
	if a.values[field] != "" {
		a.written = append(a.written, Setting{Name: field, path: in.To(key)})
	}
	return yamledit.Pair{Key: key, Value: a.values[field]}
}

// pairs returns the values of some fields, each under its own name.
func (a *addition) pairs(in yamledit.Path, fields ...string) (pairs []yamledit.Pair) {
	for _, field := range fields {
		pairs = append(pairs, a.pair(in, field, field))
	}
	return pairs
}

// topKeys is the usual order of a book, in which a new section takes its place.
var topKeys = []string{
	"timezone", "cycle", "close_after", "rounding", "regions", "events", "dimensions", "meters", "charges", "attributes",
	"plans", "renewal",
}

// put writes something new, whose id was typed in a field.
func (a *addition) put(field string, path yamledit.Path, v yamledit.Value) {
	switch {
	case a.err != nil:
	case a.doc.Has(path):
		a.err = errTaken(field, path[len(path)-1])
	default:
		// It comes first, so that it takes the problems that are no nearer to another field.
		a.written = slices.Insert(a.written, 0, Setting{Name: field, path: path})
		a.err = fieldError(field, a.add(path, v))
	}
}

func (f editor) add(path yamledit.Path, v yamledit.Value) error {
	if f.doc.Has(path[:1]) {
		return f.doc.Add(path, v)
	}
	return f.doc.Add(path, v, topKeys[:slices.Index(topKeys, path[0])]...)
}

// ask returns a field of a form that adds an item.
func ask(name, key string, kind Kind) Setting { return Setting{Name: name, Key: key, Kind: kind} }

func (s Setting) needed() Setting {
	s.Required = true
	return s
}

func (s Setting) preset(value string) Setting {
	s.Value = value
	return s
}
