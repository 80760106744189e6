package metering

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/commitment"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/txn"
)

// A commitment's shortfall depends on other periods' bills, so it is not part of rating, which runs without a lock.
// Accounting works it out as it issues a bill, and rating only carries it over from the period's latest bill.

// QueueSpan has the last period of a commitment's span settled, which no resource may lead settlement to.
func QueueSpan(o *txn.Op, span commitment.Span) error {
	if !span.InForce() {
		return nil
	}
	series := due.Series{Account: span.Account, Product: span.Product}
	entry := DuePeriodAt(o, series, span.End.Add(-billing.Precision), false)
	entry.QueuedAt = time.Time{} // Its usage has not changed, so downtime must not let later credit pay for it.
	if queued, err := due.Exists(o.Tx, entry); err != nil || queued {
		return err
	}
	return due.Enqueue(o.Tx, entry)
}

// WithShortfall returns a statement of a span's last period with the shortfall that the bills before some bill leave.
// Earlier is that period's own bills among them, and previous is the statement of the last of those.
func WithShortfall(
	o *txn.Op, b *book.Book, span commitment.Span, statement rating.Statement,
	before billing.BillID, earlier []bill.Summary, previous rating.Statement,
) (rating.Statement, error) {
	others, err := billedBefore(o, span, statement.Period, before)
	if err != nil {
		return statement, err
	}
	return span.WithShortfall(b, statement, commitment.Billed{EarlierPeriods: others, LastPeriod: earlier, Previous: previous})
}

// billedBefore returns what the bills before some bill came to, before tax, for a span's periods before its last.
func billedBefore(o *txn.Op, span commitment.Span, last calendar.Period, before billing.BillID) (money.Amount, error) {
	return bills.BeforeTax(o.Tx, span.Account, span.Product, calendar.Period{Start: span.Start, End: last.Start}, before)
}

// OneOffSince returns the shortfall, with its tax, of the latest span of a product that ended in a period from a start
// on. It is no guide to the next periods, unless each span is just one period.
func OneOffSince(o *txn.Op, a accounts.Row, product billing.ProductID, start time.Time) (bill.Spend, error) {
	b := o.Catalog.Latest(product).Book
	spend := bill.Spend{Product: product}
	for _, c := range a.Commitments {
		if c.Product != product || !c.SettledThrough.After(calendar.Later(start, spend.Period.End)) {
			continue
		}
		span := c.SpanAt(b, c.SettledThrough.Add(-billing.Precision))
		if last := span.LastPeriod(b); last.Start.After(span.Start) {
			spend.Period = last
		}
	}
	if spend.Period.End.IsZero() {
		return spend, nil
	}
	latest, _, err := bills.Latest(o.Tx, a.ID, product, spend.Period.Start)
	if err != nil {
		return spend, err
	}
	usage, err := latest.Statement.WithShortfall(o.Catalog.At(product, spend.Period.Start).Book, nil)
	spend.OneOff = latest.Statement.Total - usage.Total
	return spend, err
}

// Spending returns what each of an account's periods from a start on has cost, with what is not expected to recur.
func Spending(o *txn.Op, a accounts.Row, start time.Time) ([]bill.Spend, error) {
	spends, err := bills.Spending(o.Tx, a.ID, start)
	if err != nil || len(a.Commitments) == 0 {
		return spends, err
	}
	for _, e := range o.Catalog.SoldIn(a.Currency, o.Now) {
		shortfall, err := OneOffSince(o, a, e.Product, start)
		if err != nil {
			return nil, err
		}
		if shortfall.OneOff != 0 {
			spends = append(spends, shortfall)
		}
	}
	return spends, nil
}

// RescheduleFor makes the periods that were queued ahead, for commitments, fall due when a new version says.
// Span is the time to which it applies.
func RescheduleFor(o *txn.Op, next *catalog.Edition, span calendar.Period) error {
	differs := func(e *catalog.Edition) bool { return e.CloseAfter != next.CloseAfter }
	if !slices.ContainsFunc(o.Catalog.Editions(next.Product), differs) {
		return nil
	}
	span.Start = calendar.Later(span.Start, next.Period(o.Now).Start)
	ahead, err := due.StartingIn(o.Tx, next.Product, span)
	if err != nil {
		return err
	}
	for _, entry := range ahead {
		entry.DueAt = next.DueAt(next.Period(entry.Start))
		if err := due.Reschedule(o.Tx, entry); err != nil {
			return err
		}
	}
	return nil
}
