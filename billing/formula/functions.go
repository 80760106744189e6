package formula

import (
	"github.com/expr-lang/expr/ast"

	"meterbook/billing/exact"
	"meterbook/billing/sqlcost"
)

const functionNames = "min, max, round, ceil, floor and sql_keywords"

// function takes one argument and gives a number.
type function struct {
	takes Type
	apply func(Value) exact.Number
}

var functions = map[string]function{
	"round":        {Number, func(v Value) exact.Number { return v.Number.Round(0, exact.HalfUp) }},
	"ceil":         {Number, func(v Value) exact.Number { return v.Number.Ceil() }},
	"floor":        {Number, func(v Value) exact.Number { return v.Number.Floor() }},
	"sql_keywords": {Text, func(v Value) exact.Number { return exact.Int(int64(sqlcost.Count(v.Text))) }},
}

var folds = map[string]operator{"min": arithmetic(exact.Min), "max": arithmetic(exact.Max)}

func (c *compiler) call(node ast.Node, name string, arguments []ast.Node) (expression, error) {
	if fold, ok := folds[name]; ok {
		return c.fold(node, name, fold, arguments)
	}
	fn, ok := functions[name]
	if !ok {
		return expression{}, errorAt(node, "unknown function %s; the functions are %s", name, functionNames)
	}
	if len(arguments) != 1 {
		return expression{}, errorAt(node, "%s takes one argument", name)
	}
	argument, err := c.expect(arguments[0], fn.takes, name)
	return expression{Number, func(values []Value) (Value, error) {
		v, err := argument.eval(values)
		if err != nil {
			return v, err
		}
		return NumberValue(fn.apply(v)), nil
	}}, err
}

func (c *compiler) fold(node ast.Node, name string, op operator, arguments []ast.Node) (expression, error) {
	if len(arguments) < 2 {
		return expression{}, errorAt(node, "%s takes two or more arguments", name)
	}
	var result expression
	for i, argument := range arguments {
		next, err := c.expect(argument, Number, name)
		if err != nil {
			return expression{}, err
		}
		if i > 0 {
			next = op.join(result, next)
		}
		result = next
	}
	return result, nil
}
