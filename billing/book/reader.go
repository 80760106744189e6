package book

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// reader converts YAML nodes to values. It records a problem and continues with a zero value, so that one run
// reports them all. A nil node stands for a key that is absent.
type reader struct {
	problems Problems
}

// fail records a problem at a node. It ignores a nil node, and any later problem at the same position, which would
// only follow from the first.
func (r *reader) fail(n *node, format string, args ...any) {
	if n == nil || len(r.problems) == maxProblems ||
		slices.ContainsFunc(r.problems, func(p Problem) bool { return p.Line == n.line && p.Column == n.column }) {
		return
	}
	r.problems = append(r.problems, Problem{Line: n.line, Column: n.column, Message: fmt.Sprintf(format, args...)})
}

// hasShape reports whether a node is present and has the wanted shape. It records a problem for any other shape.
func (r *reader) hasShape(n *node, want shape, name string) bool {
	if n == nil || n.shape == empty && want != scalar {
		return false
	}
	if n.shape != want {
		r.fail(n, "expected %s here", name)
	}
	return n.shape == want
}

// entries yields the keys and values of a mapping.
func (r *reader) entries(n *node) iter.Seq2[*node, *node] {
	return func(yield func(key, value *node) bool) {
		if !r.hasShape(n, mapping, "keys with values, like {key: value},") {
			return
		}
		for i, key := range n.keys {
			if !yield(key, n.items[i]) {
				return
			}
		}
	}
}

func (r *reader) list(n *node) []*node {
	if !r.hasShape(n, list, "a list, like [a, b],") {
		return nil
	}
	return n.items
}

// object is a mapping whose keys are fixed.
type object struct {
	reader   *reader
	node     *node
	known    []string
	misspelt bool
}

func (r *reader) object(n *node, known ...string) object {
	o := object{reader: r, node: n, known: known}
	if n != nil && n.shape != mapping && n.shape != empty {
		r.fail(n, "expected keys with values, like {key: value}, here; the keys are %s", strings.Join(known, ", "))
	}
	for key := range r.entries(n) {
		if !slices.Contains(known, key.text) {
			r.fail(key, "unknown key %.60q; %s", key.text, suggest(key.text, known))
			o.misspelt = true
		}
	}
	return o
}

func (o object) get(key string) *node {
	if o.node == nil {
		return nil
	}
	return o.node.get(key)
}

func (o object) require(key string) *node {
	n := o.get(key)
	if n == nil {
		o.reportMissing(fmt.Sprintf("%q", key))
	}
	return n
}

// reportMissing records that a key is missing, unless a misspelt key explains that.
func (o object) reportMissing(what string) {
	if !o.misspelt {
		o.reader.fail(o.node, "%s is missing; add it", what)
	}
}

func (r *reader) text(n *node) string {
	if !r.hasShape(n, scalar, "a single value") {
		return ""
	}
	return n.text
}

// parseScalar reads a scalar with a parser, and records the parser's error as the problem.
func parseScalar[T any](r *reader, n *node, parse func(string) (T, error)) (value T) {
	if !r.hasShape(n, scalar, "a single value") {
		return value
	}
	value, err := parse(n.text)
	if err != nil {
		r.fail(n, "%v", err)
	}
	return value
}

// choice reads one of the given words; the first is the default.
func choice[T ~string](r *reader, n *node, words ...T) T {
	if word := T(r.text(n)); slices.Contains(words, word) {
		return word
	}
	r.fail(n, "%.60q is not allowed here; use one of %s", r.text(n),
		strings.Join(names(words, func(w T) T { return w }), ", "))
	return words[0]
}

func (r *reader) flag(n *node) bool {
	return n != nil && parseScalar(r, n, parseBool)
}

func parseBool(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true":
		return true, nil
	case "false":
		return false, nil
	}
	return false, fmt.Errorf("%.60q is neither true nor false", text)
}

// number reads a number that is not negative.
func (r *reader) number(n *node) exact.Number {
	if text := r.text(n); strings.ContainsFunc(text, isNotOfNumber) {
		r.fail(n, "%.60q is not a number; write it like 1000000 or 2.9, with no separator, unit or name", text)
	}
	return parseScalar(r, n, parseQuantity)
}

func isNotOfNumber(c rune) bool { return !strings.ContainsRune("0123456789.eE+-", c) }

func (r *reader) optionalNumber(n *node) *exact.Number {
	if n == nil {
		return nil
	}
	return new(r.number(n))
}

func (r *reader) integer(n *node, lowest, highest int) int {
	value, ok := parseScalar(r, n, exact.Parse).Int64()
	if n != nil && (!ok || value < int64(lowest) || value > int64(highest)) {
		r.fail(n, "expected a whole number from %d to %d", lowest, highest)
		return lowest
	}
	return int(value)
}

// id reads a name that appears in URLs and the API.
func (r *reader) id(n *node) string {
	if text := r.text(n); !IsID(text) {
		r.fail(n, "%.70q is not a valid name; use up to 64 letters, digits and - _ . :", text)
	}
	return r.text(n)
}

// reference reads the name of something declared elsewhere in the book.
func (r *reader) reference(n *node, noun string, known []string) string {
	name := r.text(n)
	if !slices.Contains(known, name) {
		r.fail(n, "unknown %s %.60q; %s", noun, name, suggest(name, known))
	}
	return name
}

// formula compiles a formula that must have the wanted type. An empty want accepts any type.
func (r *reader) formula(n *node, variables []formula.Variable, want formula.Type) *formula.Formula {
	if !r.hasShape(n, scalar, "a formula; put it in quotes if it has a colon or starts with a bracket,") {
		return nil
	}
	f, err := formula.Compile(n.text, variables)
	if fault, ok := errors.AsType[*formula.Error](err); ok {
		place := &node{line: n.line, column: n.column + fault.Offset}
		message := fault.Message
		if n.quoted {
			place.column++
		}
		if fault.Unknown != "" {
			message += "; " + suggest(fault.Unknown, names(variables, func(v formula.Variable) string { return v.Name }))
		}
		r.fail(place, "%s", message)
		return nil
	}
	if want != "" && f.Type != want {
		r.fail(n, "this formula gives a %s, but a %s is needed", f.Type, want)
	}
	return f
}

// literal reads a value, and infers its type from how it is written.
func (r *reader) literal(n *node) formula.Value {
	text := r.text(n)
	if n == nil || n.quoted {
		return formula.TextValue(text)
	}
	if b, err := parseBool(text); err == nil {
		return formula.BoolValue(b)
	}
	if number, err := exact.Parse(text); err == nil {
		return formula.NumberValue(number)
	}
	return formula.TextValue(text)
}
