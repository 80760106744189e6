package db

import (
	"errors"
	"slices"
	"strings"
)

// A short query costs far more than one more row does. So work that goes through many accounts names them first, and
// then asks about each as usual: a query that is repeated for one after another is run for several at once.

// The keys that one query reads grow by this factor each time, so little is read in vain if it is not repeated.
const (
	readAheadGrowth = 16
	maxReadAhead    = 128
)

// readAhead is the keys that a transaction expects, and what it has read for them.
type readAhead struct {
	keys     []string
	position map[string]int // Of the keys that are still expected.
	results  map[string][]*aheadResult
}

// aheadResult is the rows of one query, with one set of its other arguments, that have not been asked for yet.
type aheadResult struct {
	args  []any
	size  int // How many keys it last read.
	byKey any // A map from each key to its rows.
}

// Expect says which keys Lookup will be asked for, in order. A transaction that writes must have locked what they
// stand for, and must call Forget before it changes a key's rows.
func Expect[Key ~string](tx *Tx, keys []Key) {
	tx.ahead = &readAhead{position: make(map[string]int, len(keys)), results: map[string][]*aheadResult{}}
	for _, key := range keys {
		if _, twice := tx.ahead.position[string(key)]; !twice {
			tx.ahead.position[string(key)] = len(tx.ahead.keys)
			tx.ahead.keys = append(tx.ahead.keys, string(key))
		}
	}
}

// Forget makes Lookup read a key's rows when it is asked for them, and never earlier.
func Forget[Key ~string](tx *Tx, key Key) {
	if tx.ahead != nil {
		delete(tx.ahead.position, string(key))
	}
}

// Lookup is All for the rows of one key, which may have been read ahead. The query has the key once, as `column = $1`,
// and must give the same rows for each key if that names several: it has no DISTINCT or LIMIT, and groups by the key.
func Lookup[Key ~string, T any](tx *Tx, columns Columns[T], query string, key Key, args ...any) ([]T, error) {
	if rows, found, err := takeAhead(tx, columns, query, string(key), args); found || err != nil {
		return rows, err
	}
	return All(tx, columns, query, append([]any{key}, args...)...)
}

// LookupValue is Lookup for one column of at most one row. NULL, or no row, is zero.
func LookupValue[T any, Key ~string](tx *Tx, query string, key Key, args ...any) (value T, err error) {
	rows, err := Lookup(tx, single[T], query, key, args...)
	if len(rows) > 0 {
		value = rows[0]
	}
	return value, err
}

func takeAhead[T any](tx *Tx, columns Columns[T], query, key string, args []any) (rows []T, found bool, err error) {
	if tx.ahead == nil {
		return nil, false, nil
	}
	first, expected := tx.ahead.position[key]
	if !expected {
		return nil, false, nil
	}
	result, isNew := tx.ahead.resultOf(query, toSQL(args))
	if isNew {
		return nil, false, nil
	}
	byKey, _ := result.byKey.(map[string][]T)
	if _, found := byKey[key]; !found {
		result.size = min(result.size*readAheadGrowth, maxReadAhead)
		keys := tx.ahead.keys[first:min(first+result.size, len(tx.ahead.keys))]
		byKey, err = readKeys(tx, columns, query, keys, args)
		if _, isBad := errors.AsType[badRow](err); isBad {
			tx.ahead = nil // So that only the lookup of that row's own key fails.
			return nil, false, nil
		} else if err != nil {
			return nil, false, err
		}
		result.byKey = byKey
	}
	rows = byKey[key]
	delete(byKey, key) // The caller may change them.
	return rows, true, nil
}

func (a *readAhead) resultOf(query string, args []any) (result *aheadResult, isNew bool) {
	for _, result := range a.results[query] {
		if slices.Equal(result.args, args) {
			return result, false
		}
	}
	result = &aheadResult{args: args, size: 1}
	a.results[query] = append(a.results[query], result)
	return result, true
}

// readKeys runs a lookup's query for several keys, and returns the rows of each.
func readKeys[T any](tx *Tx, columns Columns[T], query string, keys []string, args []any) (map[string][]T, error) {
	type keyed struct {
		key string
		row T
	}
	before, after, _ := strings.Cut(query, " = $1")
	start := strings.LastIndexAny(before, " \t") + 1
	column := before[start:]
	condition, list := In(tx, column, keys)
	query = strings.Replace(before[:start], "SELECT ", "SELECT "+column+", ", 1) +
		strings.Replace(condition, "?", "$1", 1) + after

	byKey := make(map[string][]T, len(keys))
	for _, key := range keys {
		byKey[key] = nil
	}
	withKey := func(k *keyed) []any { return append([]any{&k.key}, columns(&k.row)...) }
	return byKey, Each(tx, withKey, func(k keyed) error {
		byKey[k.key] = append(byKey[k.key], k.row)
		return nil
	}, query, append([]any{list}, args...)...)
}
