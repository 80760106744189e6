package wire

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/tidwall/gjson"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// mapSlice converts a list. The result is never nil, which JSON would write as null.
func mapSlice[T, U any](items []T, convert func(T) U) []U {
	return billing.MapPage(billing.Page[T]{Items: items}, convert).Items
}

// optionalTime returns a time in a zone, or nil for the zero time.
func optionalTime(t time.Time, zone *time.Location) *time.Time {
	if t.IsZero() {
		return nil
	}
	return new(t.In(zone))
}

// serial returns a document's number, or "" for the zero id.
func serial[T interface {
	~int64
	fmt.Stringer
}](id T) string {
	if id == 0 {
		return ""
	}
	return id.String()
}

func optionalDecimal(n *exact.Number) string {
	if n == nil {
		return ""
	}
	return n.Decimal()
}

// literal writes a JSON number, boolean or string from the value's text.
func literal(v formula.Value) json.RawMessage {
	switch v.Type {
	case formula.Number:
		return json.RawMessage(v.Number.Decimal())
	case formula.Boolean:
		return json.RawMessage(v.String())
	default:
		return gjson.AppendJSONString(nil, v.Text)
	}
}
