package draft

import (
	"cmp"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/entitlement"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
)

// ReplaySpan returns the usage that a what-if prices: last month's, or that of this month's finished periods.
func ReplaySpan(live *book.Book, thisMonth bool, now time.Time) calendar.Period {
	month := calendar.Month.At(now, live.Zone)
	if thisMonth {
		return calendar.Period{Start: month.Start, End: live.Period(now).Start}
	}
	return calendar.Month.At(month.Start.Add(-time.Second), live.Zone)
}

// SubscriptionPart prices one month of a subscription, at what renewing it would cost under the live book and under a
// draft. It fails if the draft cannot keep the subscription.
func SubscriptionPart(live, next *book.Book, s subscription.Subscription, discount exact.Number) (Part, error) {
	if err := billing.Refuse(entitlement.CheckPlacement(live, next, s.Placement())...); err != nil {
		return Part{}, err
	}
	monthly := func(b *book.Book) (money.Amount, error) {
		price := subscription.TermPrice{UnitPrice: s.MonthlyListPrice(b), Discount: discount}
		return b.Rounding.With(exact.Up).Round(price.Monthly(s.Units))
	}
	before, liveErr := monthly(live)
	after, nextErr := monthly(next)
	return Part{Plan: s.Plan, Shift: Shift{Live: before, Draft: after}}, cmp.Or(liveErr, nextErr)
}
