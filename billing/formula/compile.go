package formula

import (
	"fmt"
	"slices"

	"github.com/expr-lang/expr/ast"

	"meterbook/billing/exact"
)

var constants = map[string]int64{"KiB": 1 << 10, "MiB": 1 << 20, "GiB": 1 << 30, "TiB": 1 << 40}

// term is a compiled part of a formula.
type term struct {
	typ  Type
	eval evaluator
}

type compiler struct {
	source    []rune
	variables []Variable
	uses      []int
	depth     int
	seen      map[ast.Node]bool
}

func fault(node ast.Node, format string, args ...any) *Error {
	return &Error{Offset: node.Location().From, Message: fmt.Sprintf(format, args...)}
}

func constant(v Value) term {
	return term{v.Type, func([]Value) (Value, error) { return v, nil }}
}

func (c *compiler) compile(node ast.Node) (term, error) {
	if c.depth++; c.depth > maxDepth {
		return term{}, fault(node, "the formula nests more than %d deep", maxDepth)
	}
	defer func() { c.depth-- }()
	// The parser uses one operand twice in both forms, so nesting them doubles the work each time.
	if c.seen[node] {
		return term{}, fault(node, "write a < b < c as a < b && b < c, and a ?: b as a ? a : b")
	}
	c.seen[node] = true

	switch n := node.(type) {
	case *ast.IntegerNode, *ast.FloatNode:
		return c.literal(node)
	case *ast.StringNode:
		return constant(TextValue(n.Value)), nil
	case *ast.BoolNode:
		return constant(BoolValue(n.Value)), nil
	case *ast.IdentifierNode:
		return c.name(n)
	case *ast.UnaryNode:
		return c.unary(n)
	case *ast.BinaryNode:
		return c.binary(n)
	case *ast.ConditionalNode:
		return c.conditional(n)
	case *ast.BuiltinNode:
		return c.call(n, n.Name, n.Arguments)
	case *ast.CallNode:
		if callee, ok := n.Callee.(*ast.IdentifierNode); ok {
			return c.call(callee, callee.Value, n.Arguments)
		}
	}
	return term{}, fault(node, "a formula has only numbers, \"text\", names, + - * /, comparisons, && || !, ? : and %s", functionNames)
}

// literal reads the number again from its text: the parser made a float of it.
func (c *compiler) literal(node ast.Node) (term, error) {
	place := node.Location()
	n, err := exact.Parse(string(c.source[place.From:min(place.To, len(c.source))]))
	if err != nil {
		return term{}, fault(node, "%v", err)
	}
	return constant(NumberValue(n)), nil
}

func (c *compiler) name(node *ast.IdentifierNode) (term, error) {
	place := slices.IndexFunc(c.variables, func(v Variable) bool { return v.Name == node.Value && v.Type != "" })
	if place >= 0 {
		if !slices.Contains(c.uses, place) {
			c.uses = append(c.uses, place)
		}
		return term{c.variables[place].Type, func(values []Value) (Value, error) { return values[place], nil }}, nil
	}
	if n, ok := constants[node.Value]; ok {
		return constant(NumberValue(exact.Int(n))), nil
	}
	err := fault(node, "unknown name %q", node.Value)
	err.Unknown = node.Value
	return term{}, err
}

// expect compiles an operand that must have the given type.
func (c *compiler) expect(node ast.Node, want Type, user string) (term, error) {
	t, err := c.compile(node)
	if err == nil && t.typ != want {
		err = fault(node, "%s needs a %s, but this is a %s", user, want, t.typ)
	}
	return t, err
}

func (c *compiler) conditional(node *ast.ConditionalNode) (term, error) {
	test, err := c.expect(node.Cond, Boolean, "the test before ?")
	if err != nil {
		return term{}, err
	}
	yes, err := c.compile(node.Exp1)
	if err != nil {
		return term{}, err
	}
	no, err := c.expect(node.Exp2, yes.typ, "the branch after :")
	return choose(test, yes, no), err
}

// choose evaluates one branch only, so that n > 0 ? x / n : 0 is safe.
func choose(test, yes, no term) term {
	return term{yes.typ, func(values []Value) (Value, error) {
		v, err := test.eval(values)
		switch {
		case err != nil:
			return v, err
		case v.Bool:
			return yes.eval(values)
		}
		return no.eval(values)
	}}
}
