package reports

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/forecast"
	"meterbook/billing/money"
	"meterbook/billing/overdue"
	"meterbook/store/accounting"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// AccountStatus returns what every page of an account's portal shows: its balance, its daily cost, and its next
// suspension and release.
func (s *Service) AccountStatus(ctx context.Context, id billing.AccountID) (overdue.AccountStatus, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (overdue.AccountStatus, error) {
		a, err := o.Account(id)
		if err != nil {
			return overdue.AccountStatus{}, err
		}
		status, err := loadDeadlines(o, a.Account)
		if err != nil {
			return status, err
		}
		if status.Daily, err = dailyCost(o, a); err != nil {
			return status, err
		}
		if status.Blocked, err = resources.CountBlocked(o.Tx, id); err != nil {
			return status, err
		}
		if status.Has, err = accounts.History(o.Tx, id); err != nil {
			return status, err
		}
		status.Unread, err = outbox.Unread(o.Tx, id)
		return status, err
	})
}

// loadDeadlines returns an account's status with only its suspensions and releases filled in.
func loadDeadlines(o *txn.Op, a billing.Account) (status overdue.AccountStatus, err error) {
	status.Account = a
	status.Suspended, status.ReleaseAt, err = resources.CountSuspended(o.Tx, a.ID)
	if err != nil || !a.IsOverdue() {
		return status, err
	}
	status.SuspendAt, err = accounting.NextSuspension(o, a)
	return status, err
}

// dailyCost returns what an account has recently spent per day on the products that it still uses.
func dailyCost(o *txn.Op, a accounts.Row) (money.Amount, error) {
	products, err := resources.Products(o.Tx, resources.Filter{Account: a.ID, Live: true})
	if err != nil {
		return 0, err
	}
	var recent []bill.Spend
	for _, product := range products {
		span := forecast.RecentSpan(o.Catalog.At(product, o.Now).Book, a.CreatedAt, o.Now)
		sum, err := bills.Sum(o.Tx, a.ID, bill.Filter{Product: product, Span: span})
		if err != nil {
			return 0, err
		}
		shortfall, err := metering.OneOffSince(o, a, product, span.Start)
		if err != nil {
			return 0, err
		}
		recent = append(recent, bill.Spend{Product: product, Period: span, Amount: sum.Total, OneOff: shortfall.OneOff})
	}
	return forecast.DailyCost(recent), nil
}
