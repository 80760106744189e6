package api

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/danielgtaylor/huma/v2"
	"github.com/labstack/echo/v4"
	"github.com/tidwall/gjson"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// prepare validates the parts of a request that huma does not, and restores the body for huma to read.
func prepare(c echo.Context, body string) error {
	r := c.Request()
	// API keys are not sent automatically as cookies are, so it is safe to accept the type that curl -d declares.
	r.Header.Set(echo.HeaderContentType, echo.MIMEApplicationJSON)
	r.Header.Del(echo.HeaderAccept)
	r.Body = io.NopCloser(strings.NewReader(body))
	if err := checkQuery(r.URL.RawQuery); err != nil {
		return err
	}
	ids := c.ParamValues()
	for i, name := range c.ParamNames() {
		// Echo routes on the escaped path only if it differs from the usual escaping.
		if id, err := url.PathUnescape(ids[i]); err == nil && r.URL.RawPath != "" {
			ids[i] = id
		}
		if err := billing.CheckText(name, ids[i]); err != nil {
			return err
		}
	}
	c.SetParamValues(ids...)
	return nil
}

func checkQuery(text string) error {
	query, err := url.ParseQuery(text)
	if err != nil {
		return problemf(http.StatusBadRequest, "the query cannot be read: %v", err)
	}
	for name, values := range query {
		switch {
		case len(values) > 1:
			return problemf(http.StatusBadRequest, "the query has %.60q twice", name)
		case name == "preview" && values[0] == "":
			return billing.Invalidf(name, "must be true or false")
		}
		if err := billing.CheckText(fmt.Sprintf("%.60s", name), values[0]); err != nil {
			return err
		}
	}
	return nil
}

// byteOrderMark starts the files that some Windows tools save.
const byteOrderMark = "\uFEFF"

var errNotUTF8 = errors.New("is not UTF-8")

// unmarshal keeps numbers as text, and refuses the invalid UTF-8 and repeated fields that encoding/json accepts.
func unmarshal(data []byte, v any) error {
	data = bytes.TrimPrefix(data, []byte(byteOrderMark))
	if !utf8.Valid(data) {
		return errNotUTF8
	}
	if err := checkSyntax(data); err != nil {
		return err
	}
	seen := map[string]bool{}
	for key := range gjson.ParseBytes(data).ForEach {
		name := strings.ToLower(key.Str)
		if seen[name] && name != "" {
			return fmt.Errorf("has the field %.60q twice", key.Str)
		}
		seen[name] = true
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	err := decoder.Decode(v)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("has a %.60s that does not fit %s", wrong.Value, wrong.Field)
	}
	return err
}

// checkSyntax validates JSON. It also limits the nesting depth, which gjson does not.
func checkSyntax(data []byte) error {
	switch {
	case json.Valid(data):
		return nil
	case !utf8.Valid(data):
		return errNotUTF8
	}
	err := json.Unmarshal(data, new(json.RawMessage))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("is not valid JSON at byte %d: %w", syntax.Offset, err)
	}
	return err
}

// decimal is the text of a JSON string or number, so that it never passes through a float.
type decimal string

func (d *decimal) UnmarshalJSON(text []byte) error {
	switch value := gjson.ParseBytes(text); value.Type {
	case gjson.String, gjson.Null:
		*d = decimal(value.Str)
	default:
		*d = decimal(text)
	}
	return nil
}

// Schema leaves the checking to amount and number, whose errors are clearer than huma's.
func (decimal) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Extensions: map[string]any{"type": []string{huma.TypeString, huma.TypeNumber}}}
}

func (d decimal) amount(field string) (money.Amount, error) { return parse(field, d, money.Parse) }
func (d decimal) number(field string) (exact.Number, error) { return parse(field, d, exact.Parse) }

func parse[T any](field string, d decimal, read func(string) (T, error)) (T, error) {
	value, err := read(string(d))
	switch {
	case d == "":
		return value, billing.Invalidf(field, "is missing")
	case err != nil:
		return value, billing.Invalidf(field, "is invalid: %v", err)
	}
	return value, nil
}

// The years that a time can be in. Year 1 would be mistaken for the zero time.
const (
	firstYear = 1970
	lastYear  = 9998
)

// optionalTime validates a time and returns it in UTC. Nil gives the zero time.
func optionalTime(field string, t *time.Time) (time.Time, error) {
	switch {
	case t == nil:
		return time.Time{}, nil
	case t.Year() < firstYear || t.Year() > lastYear:
		return time.Time{}, billing.Invalidf(field, "must be in a year from %d to %d", firstYear, lastYear)
	}
	return t.UTC(), nil
}

// queryTime reads a time, or a date in the zone. Empty text gives the zero time.
func queryTime(field, text string, zone *time.Location) (time.Time, error) {
	if text == "" {
		return time.Time{}, nil
	}
	// The + of an offset arrives as a space unless the sender escaped it.
	if day, clock, found := strings.Cut(text, "T"); found {
		text = day + "T" + strings.Replace(clock, " ", "+", 1)
	}
	t, err := calendar.ParseTime(text, zone)
	if err != nil {
		return t, billing.Invalidf(field, "is invalid: %v", err)
	}
	return optionalTime(field, &t)
}

// unknownAccountAsInvalid turns "not found" for an account in the body into a validation error, since the path exists.
func unknownAccountAsInvalid(err error) error {
	if billing.CodeOf(err) == billing.NotFound {
		return billing.Invalidf("account", "is invalid: %v", err)
	}
	return err
}
