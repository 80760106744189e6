package accounting

import (
	"cmp"
	"context"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/budget"
	"meterbook/billing/calendar"
	"meterbook/billing/entitlement"
	"meterbook/billing/explore"
	"meterbook/billing/forecast"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// SetBudget adds a budget, or replaces the one for the same product.
func (s *Service) SetBudget(ctx context.Context, id billing.AccountID, b budget.Budget) error {
	ctx = txn.ForCustomers(ctx)
	b, err := b.Checked()
	if err != nil {
		return err
	}
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		a, err := o.OpenAccount(id)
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
		a.Budgets = slices.DeleteFunc(a.Budgets, func(old budget.Budget) bool { return old.Product == b.Product })
		a.Budgets = append(a.Budgets, b)
		slices.SortFunc(a.Budgets, func(x, y budget.Budget) int { return cmp.Compare(x.Product, y.Product) })
		if err := accounts.SaveBudgets(o.Tx, a, o.Now); err != nil {
			return err
		}
		if b.Stop {
			return o.Audit("budget.set", id, string(b.Product), "%s %s, stops service", b.Amount, a.Currency)
		}
		return o.Audit("budget.set", id, string(b.Product), "%s %s", b.Amount, a.Currency)
	})
}

// RemoveBudget removes a product's budget, or the whole account's for "". If there is none, it changes nothing.
func (s *Service) RemoveBudget(ctx context.Context, id billing.AccountID, product billing.ProductID) error {
	ctx = txn.ForCustomers(ctx)
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		a, err := o.Account(id)
		if err != nil {
			return err
		}
		i := slices.IndexFunc(a.Budgets, func(b budget.Budget) bool { return b.Product == product })
		if i < 0 {
			return nil
		}
		a.Budgets = slices.Delete(a.Budgets, i, i+1)
		if err := accounts.SaveBudgets(o.Tx, a, o.Now); err != nil {
			return err
		}
		return o.Audit("budget.remove", id, string(product), "")
	})
}

// Budgets returns each of an account's budgets, with this month's spending, billed or not, and its forecast.
func (s *Service) Budgets(ctx context.Context, id billing.AccountID) ([]budget.Standing, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (all []budget.Standing, err error) {
		a, err := o.Account(id)
		if err != nil || len(a.Budgets) == 0 {
			return nil, err
		}
		u, err := LiveUsage(o, a, explore.Thorough)
		return u.Budgets, err
	})
}

// recentSpends returns an account's costs in this month and the last, in any time zone.
func recentSpends(o *txn.Op, a accounts.Row) ([]bill.Spend, error) {
	return metering.Spending(o, a, forecast.Since(calendar.Month.At(o.Now.Add(-24*time.Hour), time.UTC)))
}

func budgetZone(o *txn.Op, a billing.Account, b budget.Budget) *time.Location {
	if b.Product == "" {
		return o.Catalog.Zone(a.Currency)
	}
	return o.Catalog.At(b.Product, o.Now).Zone
}

// sendBudgetAlerts issues the notices that a product's new bills call for, given the start of their earliest period.
func (c *customer) sendBudgetAlerts(product billing.ProductID, earliest time.Time) error {
	affected := slices.DeleteFunc(slices.Clone(c.account.Budgets), func(b budget.Budget) bool {
		return b.Product != "" && b.Product != product
	})
	if len(affected) == 0 {
		return nil
	}
	spends, err := recentSpends(c.Op, c.account)
	if err != nil {
		return err
	}
	a := c.account.Account
	for _, b := range affected {
		if err := SendAlerts(c.Op, a, b.AlertsSince(earliest, budgetZone(c.Op, a, b), spends, c.Now)); err != nil {
			return err
		}
	}
	return nil
}
