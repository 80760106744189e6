package reports

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/overdue"
	"meterbook/store/accounting"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
)

// AccountStatus returns what every page of an account's portal shows: its balance, and what threatens it.
func (s *Service) AccountStatus(ctx context.Context, id billing.AccountID) (overdue.AccountStatus, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (out overdue.AccountStatus, err error) {
		a, err := o.Account(id)
		if out.Account = a.Account; err != nil {
			return out, err
		}
		if out.Suspended, out.ReleaseAt, err = resources.CountSuspended(o.Tx, id); err != nil {
			return out, err
		}
		if a.IsOverdue() {
			if out.SuspendAt, err = accounting.NextSuspension(o, a.Account); err != nil {
				return out, err
			}
		}
		if out.Daily, err = dailyCost(o, a.Account); err != nil {
			return out, err
		}
		out.Unread, err = outbox.Unread(o.Tx, id)
		return out, err
	})
}

// recentSpan is long enough to even out a weekend.
const recentSpan = 7 * 24 * time.Hour

// dailyCost is the mean of the last settled week, or month, of each product that is still in use.
func dailyCost(o *txn.Op, a billing.Account) (money.Amount, error) {
	products, err := resources.Products(o.Tx, resources.Filter{Account: a.ID, Live: true})
	if err != nil {
		return 0, err
	}
	var daily exact.Number
	for _, product := range products {
		b := o.Catalog.At(product, o.Now)
		end := b.Period(o.Now.Add(-b.CloseAfter)).Start
		span := calendar.Period{Start: b.Period(calendar.Later(end.Add(-recentSpan), a.CreatedAt)).Start, End: end}
		sum, err := bills.Sum(o.Tx, a.ID, bill.Filter{Product: product, Span: span})
		if err != nil {
			return 0, err
		}
		if span.Length() > 0 {
			daily = daily.Add(sum.Total.Number().Mul(exact.Ratio(int64(24*time.Hour), int64(span.Length()))))
		}
	}
	if amount, err := (money.Rounding{Places: money.Places, Mode: exact.Up}).Round(daily); err == nil {
		return amount, nil
	}
	return money.Limit, nil
}
