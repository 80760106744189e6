package db

import (
	"database/sql"
	"database/sql/driver"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"time"
	"unicode/utf8"

	"meterbook/billing"
	"meterbook/billing/exact"
)

func toSQL(args []any) []any {
	values := make([]any, len(args))
	for i, arg := range args {
		values[i] = plainValue(arg)
	}
	return values
}

// plainValue stores a time as UTC microseconds, or NULL if it is zero, a number
// as its text, and a named type as its kind.
func plainValue(arg any) any {
	switch typed := arg.(type) {
	case nil, bool, int64, driver.Valuer:
		return arg
	case string:
		if clean := sanitizeText(typed); clean != typed {
			return clean
		}
		return arg
	case time.Time:
		if typed.IsZero() {
			return nil
		}
		return typed.UnixMicro()
	case exact.Number:
		return typed.String()
	case billing.Data:
		return typed.JSON()
	}
	switch v := reflect.ValueOf(arg); {
	case v.CanInt():
		return v.Int()
	case v.Kind() == reflect.String:
		return sanitizeText(v.String())
	}
	return arg
}

// sanitizeText replaces what PostgreSQL refuses in a text. Stored names never have
// it, so a lookup with it finds nothing instead of failing.
func sanitizeText(text string) string {
	if utf8.ValidString(text) && strings.IndexByte(text, 0) < 0 {
		return text
	}
	return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
}

// Null returns NULL for a zero value, as a reference to no row needs.
func Null[T comparable](value T) any {
	if value == *new(T) {
		return nil
	}
	return value
}

// JSON stores a value, or reads into a pointer, as JSON text.
func JSON(value any) interface {
	driver.Valuer
	sql.Scanner
} {
	return jsonColumn{value}
}

type jsonColumn struct{ value any }

func (c jsonColumn) Value() (driver.Value, error) {
	text, err := json.Marshal(c.value)
	return string(text), err
}

func (c jsonColumn) Scan(from any) error {
	if text, ok := from.(string); ok {
		return json.Unmarshal([]byte(text), c.value)
	}
	return nil
}

// fromSQL undoes toSQL. NULL leaves a zero value.
func fromSQL(targets []any) []any {
	for i, target := range targets {
		if _, scans := target.(sql.Scanner); !scans {
			targets[i] = column{target}
		}
	}
	return targets
}

type column struct{ target any }

func (c column) Scan(from any) (err error) {
	switch from := from.(type) {
	case nil:
		return nil
	case int64:
		return c.scanInteger(from)
	case bool:
		reflect.ValueOf(c.target).Elem().SetBool(from)
		return nil
	case string:
		switch target := c.target.(type) {
		case *string:
			*target = from
			return nil
		case *exact.Number:
			return target.UnmarshalText([]byte(from))
		case *billing.Data:
			*target, err = billing.ReadData(from)
			return err
		}
		if v := reflect.ValueOf(c.target).Elem(); v.Kind() == reflect.String {
			v.SetString(from)
			return nil
		}
	}
	return fmt.Errorf("cannot read a %T into a %T", from, c.target)
}

func (c column) scanInteger(from int64) error {
	switch target := c.target.(type) {
	case *int64:
		*target = from
	case *time.Time:
		*target = time.UnixMicro(from).UTC()
	case *bool:
		*target = from != 0
	default:
		v := reflect.ValueOf(target).Elem()
		if !v.CanInt() {
			return fmt.Errorf("cannot read an integer into a %T", target)
		}
		v.SetInt(from)
	}
	return nil
}
