package accounting

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/budget"
	"meterbook/billing/calendar"
	"meterbook/billing/entitlement"
	"meterbook/billing/forecast"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// SetBudget adds a budget, or replaces the one for the same product.
func (s *Service) SetBudget(ctx context.Context, id billing.AccountID, b budget.Budget) error {
	ctx = txn.ForCustomers(ctx)
	b, err := b.Checked()
	if err != nil {
		return err
	}
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		a, err := o.Account(id)
		if err != nil {
			return err
		}
		if b.Product != "" {
			e, err := o.Catalog.Choose(b.Product, o.Now)
			if err != nil {
				return err
			}
			if err := billing.Refuse(entitlement.CheckCurrency(e.Book, a.Account)...); err != nil {
				return err
			}
		}
		a.Budgets = append(slices.DeleteFunc(a.Budgets, func(old budget.Budget) bool { return old.Product == b.Product }), b)
		slices.SortFunc(a.Budgets, func(x, y budget.Budget) int { return cmp.Compare(x.Product, y.Product) })
		if err := accounts.SaveBudgets(o.Tx, a); err != nil {
			return err
		}
		return o.Audit("budget.set", id, string(b.Product), "%s %s", b.Amount, a.Currency)
	})
}

// RemoveBudget removes a product's budget, or the whole account's for "". If there is none, it changes nothing.
func (s *Service) RemoveBudget(ctx context.Context, id billing.AccountID, product billing.ProductID) error {
	ctx = txn.ForCustomers(ctx)
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		a, err := o.Account(id)
		i := slices.IndexFunc(a.Budgets, func(b budget.Budget) bool { return b.Product == product })
		if err != nil || i < 0 {
			return err
		}
		a.Budgets = slices.Delete(a.Budgets, i, i+1)
		if err := accounts.SaveBudgets(o.Tx, a); err != nil {
			return err
		}
		return o.Audit("budget.remove", id, string(product), "")
	})
}

// Budgets returns how each of an account's budgets stands this month.
func (s *Service) Budgets(ctx context.Context, id billing.AccountID) ([]budget.Standing, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (all []budget.Standing, err error) {
		a, err := o.Account(id)
		if err != nil || len(a.Budgets) == 0 {
			return nil, err
		}
		spends, err := budgetSpends(o, id)
		for _, b := range a.Budgets {
			all = append(all, b.In(o.Now, budgetZone(o, a.Account, b), spends, o.Now))
		}
		return all, err
	})
}

// budgetSpends has all of this month and the last, in any zone.
func budgetSpends(o *txn.Op, id billing.AccountID) ([]bill.Spend, error) {
	return bills.Spending(o.Tx, id, forecast.Since(calendar.Month.At(o.Now.Add(-24*time.Hour), time.UTC)))
}

func budgetZone(o *txn.Op, a billing.Account, b budget.Budget) *time.Location {
	if b.Product == "" {
		return o.Catalog.Zone(a.Currency)
	}
	return o.Catalog.At(b.Product, o.Now).Zone
}

// watchBudgets issues the notices that a product's new bills call for. The
// earliest of their periods can be last month's, whose last bill comes in this one.
func (c *customer) watchBudgets(product billing.ProductID, earliest time.Time) error {
	watched := slices.DeleteFunc(slices.Clone(c.account.Budgets), func(b budget.Budget) bool { return b.Product != "" && b.Product != product })
	if len(watched) == 0 {
		return nil
	}
	spends, err := budgetSpends(c.Op, c.account.ID)
	if err != nil {
		return err
	}
	for _, b := range watched {
		zone := budgetZone(c.Op, c.account.Account, b)
		month := b.In(c.Now, zone, spends, c.Now)
		alerts := month.Alerts()
		if start := month.Month.Start; earliest.Before(start) {
			alerts = append(b.In(start.Add(-billing.Precision), zone, spends, c.Now).Alerts(), alerts...)
		}
		for _, a := range alerts {
			a.Facts.Currency, a.Facts.Balance = c.account.Currency, c.account.Balance()
			if _, err := messaging.IssueNotice(c.Op, c.account.Account, a.Kind, a.Facts, fmt.Sprintf("%s %q %s", a.Kind, c.account.ID, a.Occasion)); err != nil {
				return err
			}
		}
	}
	return nil
}
