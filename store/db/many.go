package db

import "reflect"

// In returns a condition that a column has one of some values, and the one argument
// that its ? stands for. The statement is the same for any number of values but one.
func In[T ~int64 | ~string](tx *Tx, column string, values []T) (condition string, argument any) {
	if len(values) == 1 {
		return column + ` = ?`, values[0]
	}
	var plain any
	if reflect.TypeFor[T]().Kind() == reflect.String {
		plain = convertAll(values, func(v reflect.Value) string { return sanitizeText(v.String()) })
	} else {
		plain = convertAll(values, reflect.Value.Int)
	}
	if tx.postgres {
		return column + ` = ANY (?)`, plain
	}
	return column + ` IN (SELECT value FROM json_each(?))`, JSON(plain)
}

// convertAll returns a slice of a plain type, which the drivers encode far faster than a slice of any.
func convertAll[T, Plain any](values []T, convert func(reflect.Value) Plain) []Plain {
	plain := make([]Plain, len(values))
	for i := range values {
		plain[i] = convert(reflect.ValueOf(&values[i]).Elem())
	}
	return plain
}

// AndInPairs adds the condition that two columns have one of some pairs: a text, and the number in the same place.
func (w *Where) AndInPairs(tx *Tx, columns string, texts []string, numbers []int64) *Where {
	stored := make([]string, len(texts))
	for i, text := range texts {
		stored[i] = sanitizeText(text)
	}
	if tx.postgres {
		return w.And(`(`+columns+`) IN (SELECT * FROM unnest(?::TEXT[], ?::BIGINT[]))`, stored, numbers)
	}
	pairs := make([][2]any, len(texts))
	for i := range pairs {
		pairs[i] = [2]any{stored[i], numbers[i]}
	}
	return w.And(`(`+columns+`) IN (SELECT value ->> 0, value ->> 1 FROM json_each(?))`, JSON(pairs))
}

// Probe returns a PostgreSQL table's rows in which two columns have any of some values each, by a lookup for each pair.
// Left to itself, the planner takes a value that is newer than its statistics for absent, and reads all its rows.
func (w *Where) Probe(table, first string, firsts []int64, second string, seconds []int64) string {
	if len(firsts) == 1 && len(seconds) == 1 {
		return table
	}
	return w.Bind(`(SELECT found.* FROM unnest(?::BIGINT[]) a, unnest(?::BIGINT[]) b,
		LATERAL (SELECT * FROM `+table+` WHERE `+first+` = a AND `+second+` = b OFFSET 0) found)`, firsts, seconds)
}
