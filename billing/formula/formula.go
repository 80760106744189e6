// Package formula compiles the small expressions of a price book. A formula is
// typed when it is compiled, is evaluated exactly, and can neither loop nor
// reach anything but its variables.
package formula

import (
	"errors"
	"fmt"
	"strconv"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"

	"meterbook/billing/exact"
)

// Limits on a formula and on the numbers that it makes.
const (
	maxLength = 1000
	maxDepth  = 64
	maxDigits = 1000
)

// Type is the type of a value.
type Type string

// The types, named as in a price book.
const (
	Number  Type = "number"
	Text    Type = "text"
	Boolean Type = "boolean"
)

// Value is a number, a text or a boolean.
type Value struct {
	Type   Type
	Number exact.Number
	Text   string
	Bool   bool
}

// NumberValue returns a Value that holds a number.
func NumberValue(n exact.Number) Value { return Value{Type: Number, Number: n} }

// TextValue returns a Value that holds a text.
func TextValue(s string) Value { return Value{Type: Text, Text: s} }

// BoolValue returns a Value that holds a boolean.
func BoolValue(b bool) Value { return Value{Type: Boolean, Bool: b} }

// String writes the value. Two values of one type give the same text exactly when they are equal.
func (v Value) String() string {
	switch v.Type {
	case Number:
		return v.Number.String()
	case Boolean:
		return strconv.FormatBool(v.Bool)
	default:
		return v.Text
	}
}

// Equal reports whether two values have the same type and value.
func (v Value) Equal(w Value) bool {
	return v.Type == w.Type && v.Text == w.Text && v.Bool == w.Bool && v.Number.Equal(w.Number)
}

// Variable is a name that a formula may use. Its index in the list given to Compile is its index in the values
// given to Eval.
type Variable struct {
	Name string
	Type Type // Empty while the variable cannot be used yet.
}

// Formula is a compiled expression.
type Formula struct {
	Source string
	Type   Type
	Uses   []int // The indexes of its variables, in the order in which they appear.
	eval   evaluator
}

type evaluator func(values []Value) (Value, error)

// Error is a syntax or type error in a formula.
type Error struct {
	Offset  int // In characters from the formula's start.
	Message string
	Unknown string // The unknown name, if that is the error.
}

func (e *Error) Error() string { return e.Message }

// Compile parses and type-checks a formula. Its error is an *Error.
func Compile(source string, variables []Variable) (*Formula, error) {
	if utf8.RuneCountInString(source) > maxLength {
		return nil, &Error{Message: fmt.Sprintf("a formula can have at most %d characters", maxLength)}
	}
	tree, err := parser.Parse(source)
	if syntax, ok := errors.AsType[*file.Error](err); ok {
		return nil, &Error{Offset: syntax.From, Message: "cannot read the formula: " + syntax.Message}
	} else if err != nil {
		return nil, &Error{Message: "cannot read the formula: " + err.Error()}
	}
	c := compiler{source: []rune(source), variables: variables, seen: map[ast.Node]bool{}}
	root, err := c.compile(tree.Node)
	if err != nil {
		return nil, err
	}
	return &Formula{Source: source, Type: root.typ, Uses: c.uses, eval: root.eval}, nil
}

// Just returns the formula that consists of one variable, at the given index. The name need not be a valid
// identifier.
func Just(v Variable, index int) *Formula {
	eval := func(values []Value) (Value, error) { return values[index], nil }
	return &Formula{Source: v.Name, Type: v.Type, Uses: []int{index}, eval: eval}
}

// Eval evaluates the formula. It fails on a division by zero, and with ErrTooLong if a number gets too many digits.
func (f *Formula) Eval(values []Value) (Value, error) {
	value, err := f.eval(values)
	if err != nil {
		return Value{}, fmt.Errorf("%w in %s", err, f.Source)
	}
	return value, nil
}
