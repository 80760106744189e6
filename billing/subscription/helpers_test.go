package subscription_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
)

// china sells a CU at 150 a month, from 10 up.
var china = must(book.Sample("maxcompute-cn"))

// morePlans adds to china's plans.
var morePlans = edited("\nrenewal:", `  large: {prepaid: {unit: CU, monthly: 400, minimum: 5}}
  legacy: {closed: true, prepaid: {unit: CU, monthly: 100}}
renewal:`)

func edited(from, to string) *book.Book {
	return must(book.Load([]byte(strings.Replace(china.Source, from, to, 1))))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// at reads "04-16 00:30" as a local time in 2026.
func at(text string) time.Time { return must(calendar.ParseTime("2026-"+text, china.Zone)) }

func local(t time.Time) string { return t.In(china.Zone).Format("01-02 15:04") }

func same(t *testing.T, what string, got any, want string) {
	t.Helper()
	if text := fmt.Sprint(got); text != want {
		t.Errorf("%s: got %s, want %s", what, text, want)
	}
}

func refusal[T any](_ T, err error) []billing.ReasonCode {
	var codes []billing.ReasonCode
	for _, reason := range billing.ReasonsOf(err) {
		codes = append(codes, reason.Code)
	}
	return codes
}

// customer has one subscription, and pays for its orders from a wallet.
type customer struct {
	subscription.Pricing
	wallet wallet.Wallet
	has    subscription.Subscription
}

func newCustomer() *customer {
	return &customer{
		Pricing: subscription.Pricing{Book: china},
		has:     subscription.Subscription{ID: "s", Plan: "reserved", Region: "beijing"},
	}
}

func (c *customer) on(when string) *customer {
	c.Now = at(when)
	return c
}

func (c *customer) given(credit money.Amount) *customer {
	c.wallet.Grant(wallet.Grant{ID: billing.GrantID(len(c.wallet.Grants) + 1), Amount: credit * money.Unit})
	return c
}

// pay tops up whatever cash is lacking.
func (c *customer) pay(q subscription.Quote) subscription.Order {
	cash, credit, short := c.wallet.Split(q.Order.Amount)
	c.wallet.Transfer(short)
	c.wallet.ChargeOrder(wallet.Price{Total: q.Order.Amount, Tax: q.Order.Tax})
	q.Pay(cash, credit)
	c.has = q.After
	return q.Order
}

func (c *customer) buy(units int64, months int) subscription.Order {
	c.has.Units = units
	return c.pay(must(c.Purchase(c.has, months)))
}

func (c *customer) renew(months int) subscription.Order { return c.pay(must(c.Renew(c.has, months))) }

func (c *customer) change(units int64) subscription.Order { return c.move(c.has.Plan, units) }

func (c *customer) move(plan billing.PlanID, units int64) subscription.Order {
	return c.pay(must(c.Change(c.has, c.Book.Plan(plan), units)))
}

func (c *customer) cancel() subscription.Order { return c.pay(must(c.Cancel(c.has))) }
