package book

import (
	"errors"
	"slices"

	"meterbook/billing"
	"meterbook/billing/formula"
)

// Event is a type of usage record.
type Event struct {
	Type   billing.EventType
	Fields Fields
	Meters []*Meter // The meters that read it.
}

// SetsLevel reports whether events of this type set a level, which still holds after their period.
func (e *Event) SetsLevel() bool { return slices.ContainsFunc(e.Meters, (*Meter).IsLevel) }

const maxFields = 100

func (r *reader) event(_ *Book, key, value *node) *Event {
	return &Event{Type: billing.EventType(r.id(key)), Fields: r.fields(value)}
}

func (r *reader) fields(n *node) Fields {
	var fs Fields
	for key, value := range r.entries(n) {
		if len(fs.List) == maxFields {
			r.fail(key, "there can be at most %d fields", maxFields)
			break
		}
		fs.List = append(fs.List, r.field(key, value))
	}
	r.derive(&fs, n)
	for i, f := range fs.List {
		if slices.ContainsFunc(f.OneOf, func(v formula.Value) bool { return v.Type != f.Type }) {
			r.fail(n.items[i].get("one_of"), "every choice must be a %s, like the field", f.Type)
		}
	}
	return fs
}

func (r *reader) field(key, n *node) Field {
	f := Field{Name: r.id(key)}
	if n.shape != mapping {
		f.Type = choice(r, n, formula.Number, formula.Text, formula.Boolean)
		return f
	}
	o := r.object(n, "default", "derive", "one_of")
	for _, item := range r.list(o.get("one_of")) {
		f.OneOf = append(f.OneOf, r.literal(item))
	}
	switch fallback := o.get("default"); {
	case fallback != nil && o.get("derive") != nil:
		r.fail(fallback, "a field has a default or is derived, not both")
	case fallback != nil:
		f.Default = new(r.literal(fallback))
		f.Type = f.Default.Type
		if f.Type == formula.Number {
			r.number(fallback)
		}
		if err := f.allows(*f.Default); err != nil {
			r.fail(fallback, "the default %v", err)
		}
	case o.get("derive") != nil:
	case len(f.OneOf) > 0:
		f.Type = f.OneOf[0].Type
	default:
		o.reportMissing(`"default", "derive" or "one_of"`)
	}
	return f
}

// derive compiles each derived field once those that it uses have a type.
func (r *reader) derive(fs *Fields, n *node) {
	var waiting []int
	for i, f := range fs.List {
		if f.Type == "" {
			waiting = append(waiting, i)
		}
	}
	for before := -1; before != len(waiting); {
		before = len(waiting)
		waiting = slices.DeleteFunc(waiting, func(i int) bool {
			source := n.items[i].get("derive")
			if source != nil && fs.usesUntyped(source.text) {
				return false
			}
			// An invalid field is treated as a number, so that the formulas that use it report no further errors.
			fs.List[i].Type = formula.Number
			variables := fs.variables()
			variables[i].Type = ""
			if f := r.formula(source, variables, ""); f != nil {
				fs.List[i].Type = f.Type
				fs.List[i].Derive = f
				fs.derived = append(fs.derived, i)
			}
			return true
		})
	}
	for _, i := range waiting {
		r.fail(n.items[i].get("derive"), "%s is derived from itself, directly or through other fields", fs.List[i].Name)
		fs.List[i].Type = formula.Number
	}
}

// usesUntyped reports whether a formula uses a field that has no type yet.
func (fs Fields) usesUntyped(source string) bool {
	_, err := formula.Compile(source, fs.variables())
	fault, ok := errors.AsType[*formula.Error](err)
	return ok && fs.Index(fault.Unknown) >= 0
}
