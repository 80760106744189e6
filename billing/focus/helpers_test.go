package focus_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/focus"
	"meterbook/billing/money"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func date(month time.Month, day int) time.Time {
	return time.Date(2026, month, day, 0, 0, 0, 0, time.UTC)
}

// bookWith completes a daily book around the keys of its one charge. A seat of team costs 0.10 an hour.
func bookWith(charge string) *book.Book {
	return must(book.Load([]byte(`
product: api
name: API
currency: USD
timezone: UTC
cycle: day
regions: {eu: {name: Europe}}
events: {use: {n: number}}
meters: {n: {event: use, aggregate: sum, value: n}}
charges: {calls: {` + charge + `}}
plans:
  payg: {charges: [calls]}
  team: {prepaid: {unit: seat, monthly: 72}}
  large: {prepaid: {unit: CU, monthly: 144}}
renewal: {months: [1, 12]}
`)))
}

// perCall starts a charge that counts calls.
const perCall = "quantity: n, unit: {en: call, plural: calls}, "

func percent(discount, tax int64) billing.AccountRates {
	return billing.AccountRates{Discount: exact.Int(discount), Tax: exact.Int(tax)}
}

// describe is like "Usage a Calls: 10 Calls × 0.5 (used 10 Calls) = 5 | 4.5 | 4.5": list, contracted and billed cost.
func describe(c focus.Charge) string {
	text := strings.Join(strings.Fields(fmt.Sprintf("%s %s %s:", c.Category, c.Resource, c.Description)), " ")
	if p := c.Pricing; p != nil {
		text += fmt.Sprintf(" %s %s × %s", p.Quantity, p.Unit, p.Price)
		if p.ConsumedUnit != "" && (!p.Consumed.Equal(p.Quantity) || p.ConsumedUnit != p.Unit) {
			text += fmt.Sprintf(" (used %s %s)", p.Consumed, p.ConsumedUnit)
		}
		text += " ="
	}
	return fmt.Sprintf("%s %s | %s | %s", text, c.List, c.Contracted, c.Billed)
}

// check compares the rows, and what FOCUS demands of all: that they add up, and that price × quantity is the cost.
func check(t *testing.T, charges []focus.Charge, total money.Amount, want ...string) {
	t.Helper()
	var got []string
	var billed money.Amount
	for _, c := range charges {
		got = append(got, describe(c))
		billed += c.Billed
		p := c.Pricing
		if p == nil {
			continue
		}
		if !p.Price.Mul(p.Quantity).Equal(c.List) || !p.ContractedPrice().Mul(p.Quantity).Equal(c.Contracted) {
			t.Errorf("price × quantity is not the cost in %s", describe(c))
		}
	}
	if billed != total {
		t.Errorf("the rows add up to %s, want %s", billed, total)
	}
	if !slices.Equal(got, want) {
		t.Errorf("got\n\t%s\nwant\n\t%s", strings.Join(got, "\n\t"), strings.Join(want, "\n\t"))
	}
}
