package report

import (
	"cmp"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// RevenueRow is one product's revenue in a month, after discounts and before tax.
type RevenueRow struct {
	Currency   money.Currency
	Product    billing.ProductID // Empty for credit that paid a debt or rounding.
	Invoiced   exact.Number
	Uninvoiced exact.Number // Billed or ordered, and waiting for the month's invoice.
	// These are the parts of the orders so far that pay for time after the month's start, and after its end.
	DeferredAtStart, Deferred exact.Number
	// CreditSpent is how much promotional credit paid for charges and their tax. It is not taken off the revenue.
	CreditSpent exact.Number
}

// Recognised returns what was earned in the month: its usage, and its share of each order's term.
func (r RevenueRow) Recognised() exact.Number {
	return r.DeferredAtStart.Add(r.Invoiced).Add(r.Uninvoiced).Sub(r.Deferred)
}

// RevenueRows is the revenue report, in order of currency and product.
type RevenueRows []RevenueRow

// Add counts an account's month.
func (rows *RevenueRows) Add(m *AccountMonth) {
	row := func(product billing.ProductID) *RevenueRow {
		return sortedRow(rows, RevenueRow{Currency: m.Account.Currency, Product: product}, func(a, b RevenueRow) int {
			return cmp.Or(cmp.Compare(a.Currency, b.Currency), cmp.Compare(a.Product, b.Product))
		})
	}
	add := func(sum *exact.Number, n exact.Number) { *sum = sum.Add(n) }
	for _, line := range m.Invoice.Lines {
		add(&row(line.Product).Invoiced, line.Net.Number())
	}
	for _, e := range m.Entries {
		if !m.closed && e.Revenue != 0 {
			add(&row(e.Product).Uninvoiced, e.Revenue.Number())
		}
		if spent := e.creditSpent(); spent != 0 {
			add(&row(e.Product).CreditSpent, spent.Number())
		}
	}
	for product, deferred := range m.deferred(-1, m.period.Start) {
		add(&row(product).DeferredAtStart, deferred)
	}
	for product, deferred := range m.deferred(0, m.period.End) {
		add(&row(product).Deferred, deferred)
	}
}

// deferred returns, by product, what pays for the time after t. It counts the orders through this month, or with a
// through of -1 the month before. Each is spread evenly over its term, but a cancellation leaves nothing to deliver.
func (m *AccountMonth) deferred(through int, t time.Time) map[billing.ProductID]exact.Number {
	type key struct {
		product      billing.ProductID
		subscription billing.SubscriptionID
	}
	sums := map[key]exact.Number{}
	cancelled := map[billing.SubscriptionID]bool{}
	for _, o := range slices.Backward(m.orders) {
		if m.compare(o) > through {
			continue
		}
		if o.Cancels {
			cancelled[o.Subscription] = true
		}
		left := min(o.Covers.End.Sub(t), o.Covers.Length())
		if cancelled[o.Subscription] || left <= 0 || o.Revenue == 0 {
			continue
		}
		share := o.Revenue.Number().Share(exact.Int(int64(left)), exact.Int(int64(o.Covers.Length())))
		k := key{o.Product, o.Subscription}
		sums[k] = sums[k].Add(share.Round(m.Account.Currency.Places(), exact.HalfUp))
	}
	// A correction is spread over its order's whole term, of which a downgrade may have refunded the rest already.
	deferred := map[billing.ProductID]exact.Number{}
	for k, sum := range sums {
		deferred[k.product] = deferred[k.product].Add(exact.Max(sum, exact.Number{}))
	}
	return deferred
}
