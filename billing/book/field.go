package book

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// Field is one field of an event, or one attribute of a resource.
type Field struct {
	Name    string
	Type    formula.Type
	Default *formula.Value
	Derive  *formula.Formula
	OneOf   []formula.Value
}

// Fields are the declared fields of an event, or the attributes.
type Fields struct {
	List    []Field
	derived []int // The indexes of the derived fields, each after those that its formula uses.
}

// Values has a value for each of a list of Fields, in the same order.
type Values []formula.Value

// maxQuantity is the largest value of a field. It is more than an exbibyte, which no real meter reads.
var maxQuantity = exact.Scaled(2, 18)

func parseQuantity(text string) (exact.Number, error) {
	n, err := exact.Parse(text)
	switch {
	case err != nil:
		return n, err
	case n.Sign() < 0:
		return n, fmt.Errorf("%s is negative", text)
	case n.Cmp(maxQuantity) > 0:
		return n, fmt.Errorf("%s is too large: the limit is 2e18", text)
	}
	return n, nil
}

// Index returns a field's position in List, or -1.
func (fs Fields) Index(name string) int {
	return slices.IndexFunc(fs.List, func(f Field) bool { return f.Name == name })
}

// Resolve converts reported data to the fields' types, and fills in defaults and derived fields. Its error names
// the field, after the prefix.
func (fs Fields) Resolve(prefix string, data billing.Data) (Values, error) {
	values := make(Values, len(fs.List))
	for i, field := range fs.List {
		var err error
		switch datum, given := data[field.Name]; {
		case given:
			values[i], err = field.read(datum)
		case field.Default != nil:
			values[i] = *field.Default
		case field.Derive == nil:
			return nil, billing.Invalidf(prefix+field.Name, "is missing: it must be a %s", field.Type)
		}
		if err != nil {
			return nil, billing.Invalidf(prefix+field.Name, "is invalid: %v", err)
		}
	}
	for _, i := range fs.derived {
		if values[i].Type != "" {
			continue
		}
		field := fs.List[i]
		value, err := field.Derive.Eval(values)
		if err == nil {
			err = field.allows(value)
		}
		if err != nil {
			return nil, billing.Invalidf(prefix+field.Name, "cannot be derived: %v", err)
		}
		values[i] = value
	}
	return values, nil
}

// CheckNames refuses data that has a field which is not declared.
func (fs Fields) CheckNames(prefix string, data billing.Data) error {
	for _, name := range slices.Sorted(maps.Keys(data)) {
		if fs.Index(name) < 0 {
			return billing.Invalidf(fmt.Sprintf("%s%.60s", prefix, name),
				"is not declared in the price book; %s", suggest(name, fs.names()))
		}
	}
	return nil
}

func (f Field) read(datum billing.Datum) (formula.Value, error) {
	value := formula.Value{Type: f.Type}
	var err error
	switch {
	case datum.IsJSON && strings.ContainsAny(datum.Text[:1], "[{"):
		err = fmt.Errorf("it must be a %s, not a list or an object", f.Type)
	case f.Type == formula.Number:
		value.Number, err = parseQuantity(datum.Text)
	case f.Type == formula.Boolean:
		value.Bool, err = parseBool(datum.Text)
	case datum.IsJSON && (datum.Text == "true" || datum.Text == "false"):
		err = errors.New("it must be a text, not " + datum.Text)
	default:
		value.Text = datum.Text
	}
	if err != nil {
		return value, err
	}
	return value, f.allows(value)
}

func (f Field) allows(value formula.Value) error {
	if len(f.OneOf) == 0 || slices.ContainsFunc(f.OneOf, value.Equal) {
		return nil
	}
	return fmt.Errorf("%.60q is not one of %s", value, strings.Join(names(f.OneOf, formula.Value.String), ", "))
}

func (fs Fields) names() []string { return names(fs.List, func(f Field) string { return f.Name }) }

func (fs Fields) variables() []formula.Variable {
	variables := make([]formula.Variable, len(fs.List))
	for i, f := range fs.List {
		variables[i] = formula.Variable{Name: f.Name, Type: f.Type}
	}
	return variables
}
