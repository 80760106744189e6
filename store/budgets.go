package store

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
)

// SetBudget adds a budget, or replaces the one for the same product.
func (s *Store) SetBudget(ctx context.Context, id billing.AccountID, b budget.Budget) error {
	ctx = forCustomers(ctx)
	b, err := b.Checked()
	if err != nil {
		return err
	}
	return s.run(ctx, db.Write, func(o *op) error {
		a, err := o.account(id)
		if err != nil {
			return err
		}
		if b.Product != "" {
			e, err := o.catalog.Choose(b.Product, o.now)
			if err != nil {
				return err
			}
			if err := billing.Refuse(entitlement.Sold(e.Book, a.Account)...); err != nil {
				return err
			}
		}
		a.Budgets = append(slices.DeleteFunc(a.Budgets, func(old budget.Budget) bool { return old.Product == b.Product }), b)
		slices.SortFunc(a.Budgets, func(x, y budget.Budget) int { return cmp.Compare(x.Product, y.Product) })
		if err := accounts.SaveBudgets(o.Tx, a); err != nil {
			return err
		}
		return o.audit("budget.set", id, string(b.Product), "%s %s", b.Amount, a.Currency)
	})
}

// RemoveBudget removes a product's budget, or the whole account's for "". If there is none, it changes nothing.
func (s *Store) RemoveBudget(ctx context.Context, id billing.AccountID, product billing.ProductID) error {
	ctx = forCustomers(ctx)
	return s.run(ctx, db.Write, func(o *op) error {
		a, err := o.account(id)
		i := slices.IndexFunc(a.Budgets, func(b budget.Budget) bool { return b.Product == product })
		if err != nil || i < 0 {
			return err
		}
		a.Budgets = slices.Delete(a.Budgets, i, i+1)
		if err := accounts.SaveBudgets(o.Tx, a); err != nil {
			return err
		}
		return o.audit("budget.remove", id, string(product), "")
	})
}

// Budgets returns how each of an account's budgets stands this month.
func (s *Store) Budgets(ctx context.Context, id billing.AccountID) ([]budget.Standing, error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (all []budget.Standing, err error) {
		a, err := o.account(id)
		if err != nil || len(a.Budgets) == 0 {
			return nil, err
		}
		spends, err := o.budgetSpends(id)
		for _, b := range a.Budgets {
			all = append(all, b.In(o.now, o.budgetZone(a.Account, b), spends, o.now))
		}
		return all, err
	})
}

// budgetSpends has all of this month and the last, in any zone.
func (o *op) budgetSpends(id billing.AccountID) ([]bill.Spend, error) {
	return bills.Spending(o.Tx, id, forecast.Since(calendar.Month.At(o.now.Add(-24*time.Hour), time.UTC)))
}

func (o *op) budgetZone(a billing.Account, b budget.Budget) *time.Location {
	if b.Product == "" {
		return o.catalog.Zone(a.Currency)
	}
	return o.catalog.At(b.Product, o.now).Zone
}

// watchBudgets issues the notices that a product's new bills call for. The
// earliest of their periods can be last month's, whose last bill comes in this one.
func (c *customer) watchBudgets(product billing.ProductID, earliest time.Time) error {
	watched := slices.DeleteFunc(slices.Clone(c.account.Budgets), func(b budget.Budget) bool { return b.Product != "" && b.Product != product })
	if len(watched) == 0 {
		return nil
	}
	spends, err := c.budgetSpends(c.account.ID)
	if err != nil {
		return err
	}
	for _, b := range watched {
		zone := c.budgetZone(c.account.Account, b)
		month := b.In(c.now, zone, spends, c.now)
		alerts := month.Alerts()
		if start := month.Month.Start; earliest.Before(start) {
			alerts = append(b.In(start.Add(-billing.Precision), zone, spends, c.now).Alerts(), alerts...)
		}
		for _, a := range alerts {
			a.Facts.Currency, a.Facts.Balance = c.account.Currency, c.account.Balance()
			if _, err := c.issueNotice(c.account.Account, a.Kind, a.Facts, fmt.Sprintf("%s %q %s", a.Kind, c.account.ID, a.Occasion)); err != nil {
				return err
			}
		}
	}
	return nil
}
