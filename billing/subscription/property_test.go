package subscription_test

import (
	"flag"
	"os"
	"testing"
	"time"

	"pgregory.net/rapid"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
)

// TestMain fixes the seed, so that every run tries the same cases. Flags override it.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "500"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// audit follows a customer with sums of its own, which know nothing of spreads.
type audit struct {
	*customer
	cash, tax, net money.Amount // Paid, less refunded. Net is cash and credit before tax.
	used           exact.Number // The least that the time so far can have cost.
}

var monthly = map[billing.PlanID]int64{"reserved": 150, "large": 400}

// longestMonth gives the lowest price that an hour can be bought for.
const longestMonth = 31 * 24 * time.Hour

func (a *audit) wait(t *rapid.T) {
	step := rapid.SampledFrom([]time.Duration{time.Second, time.Minute, time.Hour, 12 * time.Hour}).Draw(t, "step")
	length := step * time.Duration(rapid.IntRange(1, 70).Draw(t, "steps"))
	if served := min(length, a.has.ExpiresAt.Sub(a.Now)); served > 0 {
		price := exact.Int(a.has.Units * monthly[a.has.Plan])
		price = price.Sub(price.Percent(a.Terms.Discount))
		a.used = a.used.Add(price.Mul(exact.Ratio(int64(served), int64(longestMonth))))
	}
	a.Now = a.Now.Add(length)
}

func (a *audit) place(t *rapid.T, q subscription.Quote, err error) {
	if err != nil {
		if billing.CodeOf(err) != billing.Refused {
			t.Fatal(err)
		}
		return
	}
	if rapid.Bool().Draw(t, "with credit") {
		a.given(money.Amount(rapid.Int64Range(0, int64(max(0, q.Order.Amount/money.Unit))).Draw(t, "credit")))
	}
	o := a.pay(q)
	if o.Kind == subscription.Downgrade && o.Amount > 0 || o.Kind != subscription.Downgrade && o.Amount < 0 || o.Credit < 0 {
		t.Fatalf("a %s of %s, with %s in credit", o.Kind, o.Amount, o.Credit)
	}
	a.cash, a.tax, a.net = a.cash+o.Cash, a.tax+o.Tax, a.net+o.Amount-o.Tax
}

func (a *audit) renew(t *rapid.T) {
	if a.has.State == subscription.Active && !a.Now.Before(a.has.ExpiresAt) {
		a.has = a.has.Expire(a.Now)
	}
	q, err := a.Renew(a.has, rapid.IntRange(1, 3).Draw(t, "months"))
	a.place(t, q, err)
}

func (a *audit) change(t *rapid.T) {
	plan := rapid.SampledFrom([]billing.PlanID{"reserved", "large"}).Draw(t, "plan")
	q, err := a.Change(a.has, a.Book.Plan(plan), rapid.Int64Range(8, 200).Draw(t, "units"))
	a.place(t, q, err)
}

func (a *audit) cancel(t *rapid.T) {
	q, err := a.Cancel(a.has)
	a.place(t, q, err)
}

func (a *audit) check(t *rapid.T) {
	switch {
	case a.cash < 0:
		t.Fatalf("%s more cash came out than went in", -a.cash)
	case a.tax < 0:
		t.Fatalf("%s more tax came back than was paid", -a.tax)
	case a.net.Number().Cmp(a.used) < 0:
		t.Fatalf("%s was paid for time worth at least %s", a.net, a.used.Decimal())
	}
}

func TestNoSequenceOfOrdersMakesAProfit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a := &audit{customer: newCustomer()}
		a.Book, a.Now = morePlans, at("01-01").Add(time.Duration(rapid.IntRange(0, 365*24*60).Draw(t, "start"))*time.Minute)
		a.Terms.Discount = exact.Int(rapid.Int64Range(0, 40).Draw(t, "discount"))
		setTax := func(t *rapid.T) { a.Terms.Tax = exact.Int(rapid.Int64Range(0, 27).Draw(t, "tax")) }
		setTax(t)
		a.has.Units = rapid.Int64Range(10, 200).Draw(t, "units")
		q, err := a.Purchase(a.has, 1)
		a.place(t, q, err)
		t.Repeat(map[string]func(*rapid.T){
			"wait": a.wait, "renew": a.renew, "change": a.change, "change again": a.change,
			"cancel": a.cancel, "tax": setTax, "": a.check,
		})
		a.cancel(t)
		a.check(t)
	})
}
