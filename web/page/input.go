package page

import (
	"cmp"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/typed"
	"meterbook/store"
	"meterbook/store/accounting"
	"meterbook/views/ui"
)

// ID returns a path parameter, unescaped.
func ID[T ~string](c *Context, name string) T {
	param := c.Param(name)
	// Echo routes by the escaped path only when that differs from the usual spelling.
	if unescaped, err := url.PathUnescape(param); err == nil && c.Request().URL.RawPath != "" {
		param = unescaped
	}
	return T(param)
}

// Number returns a numeric path parameter. A malformed one gives zero, which is never an id.
func Number[T ~int64](c *Context, name string) T {
	n, err := strconv.ParseInt(c.Param(name), 10, 64)
	if err != nil {
		return 0
	}
	return T(n)
}

// Text returns a field of the form or the query, without the spaces around it.
func (c *Context) Text(name string) string { return strings.TrimSpace(c.Page.Typed.Get(name)) }

// Field returns a field of the form or the query as a T, without the spaces around it.
func Field[T ~string](c *Context, name string) T { return T(c.Text(name)) }

// Fields returns every value that was sent with a name.
func Fields[T ~string](c *Context, name string) []T { return ui.TickedOr[T](c.Page, name, nil) }

// Key returns the idempotency key that ui.Once put in the form.
func (c *Context) Key() store.IdempotencyKey { return Field[store.IdempotencyKey](c, "key") }

// Numbers returns the reader of this user's numbers.
func (c *Context) Numbers() typed.Reader { return typed.Reader{DecimalComma: c.Page.HasDecimalComma()} }

// Figure returns a numeric field in plain digits. Commas are dropped only where they group thousands, so 1,5 is
// refused and never read as 15.
func (c *Context) Figure(name string) string { return c.Numbers().Number(c.Text(name)) }

// Money parses a field as an amount in the page's currency.
func (c *Context) Money(name string) (money.Amount, error) { return c.MoneyIn(name, c.Page.Currency()) }

// MoneyIn parses a field as an amount, which may have the currency's sign or code.
func (c *Context) MoneyIn(name string, currency money.Currency) (money.Amount, error) {
	text, err := c.Numbers().Amount(name, c.Text(name), currency)
	if err != nil {
		return 0, err
	}
	amount, err := money.Parse(text)
	if err != nil {
		return 0, billing.Invalidf(name, "must be a number like 12.50")
	}
	return amount, nil
}

// Percent parses a field as a percentage, with or without its sign. An empty one is zero.
func (c *Context) Percent(name string) (exact.Number, error) {
	n, err := exact.Parse(cmp.Or(c.Numbers().Percent(c.Text(name)), "0"))
	if err != nil {
		return n, billing.Invalidf(name, "must be a number like 12.50")
	}
	return n, nil
}

// Whole parses a field as an integer, or returns the default if the field was not sent.
func (c *Context) Whole(name string, otherwise int64) (int64, error) {
	if !c.Page.Typed.Has(name) {
		return otherwise, nil
	}
	n, err := strconv.ParseInt(c.Figure(name), 10, 64)
	if err != nil {
		return otherwise, billing.Invalidf(name, "must be a whole number")
	}
	return n, nil
}

// Day parses a date field as that day in the user's time zone. An empty field gives the zero period.
func (c *Context) Day(name string) (calendar.Period, error) {
	if c.Text(name) == "" {
		return calendar.Period{}, nil
	}
	date, err := time.Parse(time.DateOnly, c.Text(name))
	if err != nil {
		return calendar.Period{}, billing.Invalidf(name, "must be a date like 2026-04-30")
	}
	return calendar.Day.At(calendar.Wall(date.Year(), date.Month(), date.Day(), 0, c.Page.Zone), c.Page.Zone), nil
}

// pageSize is the number of rows on one page of a list.
const pageSize = 50

// Paging returns the page of a list that the URL's cursor asks for.
func (c *Context) Paging(newestFirst bool) billing.Paging {
	return billing.Paging{After: billing.Cursor(c.QueryParam("after")), Limit: pageSize, NewestFirst: newestFirst}
}

// Ticked returns the ids of the rows that were selected in a list, without duplicates.
func Ticked[T ~string](c *Context, name string) (ids []T, err error) {
	sent := c.Page.Typed[name]
	if len(sent) == 0 || len(sent) > accounting.MaxBulkSize {
		return nil, billing.Invalidf("", "select 1 to %d rows first", accounting.MaxBulkSize)
	}
	for _, id := range sent {
		if !slices.Contains(ids, T(id)) {
			ids = append(ids, T(id))
		}
	}
	return ids, nil
}
