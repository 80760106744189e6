package formula

import (
	"fmt"

	"github.com/expr-lang/expr/ast"

	"meterbook/billing/exact"
)

// ErrTooLong reports a result with more digits than a formula may make.
var ErrTooLong = fmt.Errorf("a result has more than %d digits", maxDigits)

// operator joins two operands of one type.
type operator struct {
	takes Type // Empty for any type.
	gives Type
	apply func(a, b Value) (Value, error)
}

var operators = map[string]operator{
	"+":  arithmetic(exact.Number.Add),
	"-":  arithmetic(exact.Number.Sub),
	"*":  arithmetic(exact.Number.Mul),
	"/":  {Number, Number, divide},
	"<":  ordering(func(order int) bool { return order < 0 }),
	"<=": ordering(func(order int) bool { return order <= 0 }),
	">":  ordering(func(order int) bool { return order > 0 }),
	">=": ordering(func(order int) bool { return order >= 0 }),
	"==": {"", Boolean, func(a, b Value) (Value, error) { return BoolValue(a.Equal(b)), nil }},
	"!=": {"", Boolean, func(a, b Value) (Value, error) { return BoolValue(!a.Equal(b)), nil }},
	"&&": {takes: Boolean},
	"||": {takes: Boolean},
}

func arithmetic(op func(a, b exact.Number) exact.Number) operator {
	return operator{Number, Number, func(a, b Value) (Value, error) { return bounded(op(a.Number, b.Number)) }}
}

func divide(a, b Value) (Value, error) {
	n, err := a.Number.Div(b.Number)
	if err != nil {
		return Value{}, err
	}
	return bounded(n)
}

// bounded refuses a number with too many digits. Derived fields that square one another would otherwise use up all
// memory.
func bounded(n exact.Number) (Value, error) {
	if n.Digits() > maxDigits {
		return Value{}, ErrTooLong
	}
	return NumberValue(n), nil
}

func ordering(holds func(order int) bool) operator {
	return operator{Number, Boolean, func(a, b Value) (Value, error) {
		return BoolValue(holds(a.Number.Cmp(b.Number))), nil
	}}
}

func (op operator) join(left, right expression) expression {
	return expression{op.gives, func(values []Value) (Value, error) {
		a, err := left.eval(values)
		if err != nil {
			return a, err
		}
		b, err := right.eval(values)
		if err != nil {
			return b, err
		}
		return op.apply(a, b)
	}}
}

func (c *compiler) binary(node *ast.BinaryNode) (expression, error) {
	op, ok := operators[node.Operator]
	if !ok {
		return expression{}, errorAt(node,
			"unknown operator %s; use + - * /, < <= > >= == !=, && or ||", node.Operator)
	}
	left, err := c.compile(node.Left)
	if err != nil {
		return expression{}, err
	}
	if op.takes != "" && left.typ != op.takes {
		return expression{}, errorAt(node.Left, "%s needs a %s, but this is a %s", node.Operator, op.takes, left.typ)
	}
	right, err := c.expect(node.Right, left.typ, node.Operator)
	switch node.Operator {
	case "&&":
		return choose(left, right, constant(BoolValue(false))), err
	case "||":
		return choose(left, constant(BoolValue(true)), right), err
	}
	return op.join(left, right), err
}

func (c *compiler) unary(node *ast.UnaryNode) (expression, error) {
	switch node.Operator {
	case "!":
		operand, err := c.expect(node.Node, Boolean, "!")
		return choose(operand, constant(BoolValue(false)), constant(BoolValue(true))), err
	case "-", "+":
		operand, err := c.expect(node.Node, Number, node.Operator)
		return operators[node.Operator].join(constant(NumberValue(exact.Number{})), operand), err
	}
	return expression{}, errorAt(node, "unknown operator %s; use !", node.Operator)
}
