package verify

import (
	"cmp"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/commitment"
	"meterbook/billing/coupon"
	"meterbook/billing/rating"
	"meterbook/store/internal/bills"
	"meterbook/store/metering"
)

// verifyCoupon checks that the account had redeemed the coupon that a bill names, for that product and discount.
func (v *verifier) verifyCoupon(b bill.Bill) {
	rates := b.Statement.Terms
	gaveIt := func(r coupon.Redemption) bool {
		return r.Code == rates.Coupon && r.Percent.Equal(rates.Discount) && cmp.Or(r.Product, b.Product) == b.Product
	}
	if rates.Coupon != "" && !slices.ContainsFunc(v.account.Coupons, gaveIt) {
		v.mismatch("bill %s has %s%% off for the coupon %s, which no redemption gives", b.ID, rates.Discount, rates.Coupon)
	}
}

// committedProducts adds the products of the account's commitments to a sorted list.
func (v *verifier) committedProducts(products []billing.ProductID) []billing.ProductID {
	for _, c := range v.account.Commitments {
		products = append(products, c.Product)
	}
	slices.Sort(products)
	return slices.Compact(products)
}

// lastPeriods returns the start of the last period of each of a product's spans, up to the first that has not been
// settled. Each must have its shortfall, or await settlement.
func (v *verifier) lastPeriods(b *book.Book) (starts []time.Time) {
	for _, c := range v.account.Commitments {
		for span := c.SpanAt(b, c.StartsAt); c.Product == b.Product && span.InForce(); span = span.Next(b) {
			starts = append(starts, span.LastPeriod(b).Start)
			if !span.IsSettled() {
				break
			}
		}
	}
	return starts
}

// withShortfallDue adds to a period's statement the shortfall that today's commitments and bills give.
func (v *verifier) withShortfallDue(
	b *book.Book, statement rating.Statement, latest *bill.Bill, issued []bill.Summary,
) (rating.Statement, error) {
	span, found := commitment.EndingWith(v.account.Commitments, b, statement.Period)
	if !found {
		return statement, nil
	}
	return metering.WithShortfall(v.Op, b, span, statement, bills.NoneExcluded, issued, statementOf(latest))
}

// withShortfallOf adds to a bill's statement the shortfall that the bills before it give, if the bill has one. Its
// commitment may have been ended since.
func (v *verifier) withShortfallOf(
	b *book.Book, issued bill.Bill, statement rating.Statement, previous *bill.Bill, earlier []bill.Summary,
) (rating.Statement, error) {
	stored := issued.Statement.Shortfall
	for _, c := range v.account.Commitments {
		if stored == nil || c.ID != stored.Commitment || c.Product != issued.Product {
			continue
		}
		if span := c.SpanAt(b, issued.Period.Start); span.End.Equal(issued.Period.End) {
			return metering.WithShortfall(v.Op, b, span, statement, issued.ID, earlier, statementOf(previous))
		}
	}
	return statement, nil
}

func statementOf(b *bill.Bill) rating.Statement {
	if b == nil {
		return rating.Statement{}
	}
	return b.Statement
}
