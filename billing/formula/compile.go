package formula

import (
	"fmt"
	"slices"

	"github.com/expr-lang/expr/ast"

	"meterbook/billing/exact"
)

var constants = map[string]int64{"KiB": 1 << 10, "MiB": 1 << 20, "GiB": 1 << 30, "TiB": 1 << 40}

// expression is a compiled part of a formula.
type expression struct {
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

func errorAt(node ast.Node, format string, args ...any) *Error {
	return &Error{Offset: node.Location().From, Message: fmt.Sprintf(format, args...)}
}

func constant(v Value) expression {
	return expression{v.Type, func([]Value) (Value, error) { return v, nil }}
}

func (c *compiler) compile(node ast.Node) (expression, error) {
	c.depth++
	if c.depth > maxDepth {
		return expression{}, errorAt(node, "the formula is nested more than %d levels deep", maxDepth)
	}
	defer func() { c.depth-- }()
	// The parser shares one operand in a < b < c and in a ?: b, so nesting them would double the work at each
	// level.
	if c.seen[node] {
		return expression{}, errorAt(node, "write a < b < c as a < b && b < c, and a ?: b as a ? a : b")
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
	return expression{}, errorAt(node,
		"a formula has only numbers, \"text\", names, + - * /, comparisons, && || !, ? : and %s", functionNames)
}

// literal parses a number again from the source text, since the parser turned it into a float.
func (c *compiler) literal(node ast.Node) (expression, error) {
	at := node.Location()
	n, err := exact.Parse(string(c.source[at.From:min(at.To, len(c.source))]))
	if err != nil {
		return expression{}, errorAt(node, "%v", err)
	}
	return constant(NumberValue(n)), nil
}

func (c *compiler) name(node *ast.IdentifierNode) (expression, error) {
	index := slices.IndexFunc(c.variables, func(v Variable) bool { return v.Name == node.Value && v.Type != "" })
	if index >= 0 {
		if !slices.Contains(c.uses, index) {
			c.uses = append(c.uses, index)
		}
		eval := func(values []Value) (Value, error) { return values[index], nil }
		return expression{c.variables[index].Type, eval}, nil
	}
	if n, ok := constants[node.Value]; ok {
		return constant(NumberValue(exact.Int(n))), nil
	}
	err := errorAt(node, "unknown name %q", node.Value)
	err.Unknown = node.Value
	return expression{}, err
}

// expect compiles an operand that must have the given type.
func (c *compiler) expect(node ast.Node, want Type, user string) (expression, error) {
	t, err := c.compile(node)
	if err == nil && t.typ != want {
		err = errorAt(node, "%s needs a %s, but this is a %s", user, want, t.typ)
	}
	return t, err
}

func (c *compiler) conditional(node *ast.ConditionalNode) (expression, error) {
	test, err := c.expect(node.Cond, Boolean, "the test before ?")
	if err != nil {
		return expression{}, err
	}
	yes, err := c.compile(node.Exp1)
	if err != nil {
		return expression{}, err
	}
	no, err := c.expect(node.Exp2, yes.typ, "the branch after :")
	return choose(test, yes, no), err
}

// choose builds a conditional that evaluates only one branch, so that n > 0 ? x / n : 0 is safe.
func choose(test, yes, no expression) expression {
	return expression{yes.typ, func(values []Value) (Value, error) {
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
