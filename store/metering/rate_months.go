package metering

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
	"meterbook/billing/subscription"
	"meterbook/store/db"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/subscriptions"
)

// billingMonths is what a rater needs for a book that uses billing months. The copies of a rater share it.
type billingMonths struct {
	tx     *db.Tx
	series due.Series

	loaded    bool
	tenures   []rating.Tenure
	lastOrder billing.OrderID

	// saved lets a period resume from what settlement has saved. Otherwise its month's events are rated again.
	saved bool
	// last is the latest period that was rated under each book, so that the next can follow on.
	last map[*book.Book]ratedTotals
}

type ratedTotals struct {
	period           calendar.Period
	opening, closing rating.Totals
}

func newBillingMonths(tx *db.Tx, series due.Series, saved bool) *billingMonths {
	return &billingMonths{tx: tx, series: series, saved: saved, last: map[*book.Book]ratedTotals{}}
}

// Tenures returns what the account's subscriptions to the product have held.
func (r Rater) Tenures(b *book.Book) ([]rating.Tenure, error) {
	m := r.months
	if !m.loaded && b.UsesBillingMonths() {
		orders, err := subscriptions.OrdersOfProduct(m.tx, m.series.Account, m.series.Product, r.upTo.Order)
		if err != nil {
			return nil, err
		}
		m.loaded = true
		m.tenures = subscription.Tenures(orders, b.Zone)
		if len(orders) > 0 {
			m.lastOrder = orders[len(orders)-1].ID
		}
	}
	return m.tenures, nil
}

// monthStart returns when the earliest billing month that a period has to do with began. That is the period's own
// start if the book has no use for billing months.
func (r Rater) monthStart(b *book.Book, period time.Time) (time.Time, error) {
	if !b.UsesBillingMonths() {
		return period, nil
	}
	tenures, err := r.Tenures(b)
	if m := rating.MonthAt(b, tenures, period.Add(-billing.Precision)); m.Full.End.After(period) {
		return m.Start, err
	}
	return period, err
}

// Resuming returns a rater that starts a period from some totals, such as those that its bill records.
func (r Rater) Resuming(opening rating.Totals) Rater {
	r.opening = &opening
	return r
}

// openingTotals returns the totals that a period resumes with.
func (r Rater) openingTotals(b *book.Book, period calendar.Period) (rating.Totals, error) {
	switch same := r.months.last[b]; {
	case !b.UsesBillingMonths():
		return rating.Totals{}, nil
	case r.opening != nil:
		return *r.opening, nil
	case same.period.Start.Equal(period.Start):
		return same.opening, nil
	}
	before := r.months.last[b.Since(period.Start.Add(-billing.Precision))[0]]
	switch {
	case before.period.End.Equal(period.Start):
		return before.closing, nil
	case r.months.saved:
		return bills.TotalsBefore(r.months.tx, r.months.series.Account, r.months.series.Product, period.Start)
	}
	return r.replayMonth(b, period, before)
}

// replayMonth rates the periods of a billing month up to one, and returns their totals. It goes on from the last
// period that was rated, if that is among them.
func (r Rater) replayMonth(b *book.Book, until calendar.Period, last ratedTotals) (totals rating.Totals, err error) {
	start, err := r.monthStart(b, until.Start)
	if last.period.End.After(start) && last.period.End.Before(until.Start) {
		start = last.period.End
		totals = last.closing
	}
	r.before = time.Time{}
	for p := b.Period(start); err == nil && p.Start.Before(until.Start); p = b.Period(p.End) {
		var s rating.Statement
		s, _, err = r.Resuming(totals).Rate(b.Since(p.Start)[0], p, billing.AccountRates{})
		totals = s.Closing
	}
	return totals, err
}

// remember keeps a period's totals for the next, unless they are from only some of its usage.
func (r Rater) remember(b *book.Book, period calendar.Period, opening, closing rating.Totals) {
	if r.before.IsZero() && r.excludeEvent == 0 && r.opening == nil {
		r.months.last[b] = ratedTotals{period, opening, closing}
	}
}

// monthGoesOn reports whether a period's billing month lasts beyond it.
func (r Rater) monthGoesOn(b *book.Book, period calendar.Period) bool {
	return b.UsesBillingMonths() &&
		rating.MonthAt(b, r.months.tenures, period.End.Add(-billing.Precision)).Full.End.After(period.End)
}

// changedTotals returns the totals that the period which was rated last closed with, or nil if it changed nothing.
func (r Rater) changedTotals(b *book.Book) *rating.Totals {
	if last := r.months.last[b]; !last.closing.Equal(last.opening) {
		return &last.closing
	}
	return nil
}
