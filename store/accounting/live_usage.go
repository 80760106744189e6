package accounting

import (
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/budget"
	"meterbook/billing/catalog"
	"meterbook/billing/explore"
	"meterbook/billing/live"
	"meterbook/billing/overdue"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
	"meterbook/store/metering"
)

// LiveUsage returns how an account stands with all its stored usage.
func LiveUsage(o *txn.Op, a accounts.Row, effort explore.Effort) (live.Usage, error) {
	unbilled, err := metering.Unbilled(o, a, o.Now, effort)
	if err != nil || len(a.Budgets) == 0 {
		return live.NewUsage(a.Account, nil, unbilled), err
	}
	spends, err := recentSpends(o, a)
	var budgets []budget.Standing
	for _, b := range a.Budgets {
		budgets = append(budgets, b.In(o.Now, budgetZone(o, a.Account, b), spends, o.Now))
	}
	return live.NewUsage(a.Account, budgets, unbilled), err
}

// countUnbilled makes the rest of the operation's checks of the balance count the usage that is not billed yet.
func (c *customer) countUnbilled() error {
	e, err := metering.Unbilled(c.Op, c.account, c.Now, explore.Thorough)
	c.account.Unbilled = e.Total()
	return err
}

// rearmWarnings lets each warning of a low balance be sent again, if the funds are back above its mark.
func (c *customer) rearmWarnings() error {
	a := &c.account
	if overdue.Rearm(a.Account) == a.Standing {
		return nil
	}
	err := c.countUnbilled()
	a.Standing = overdue.Rearm(a.Account)
	a.Unbilled = 0 // A bill may yet be issued for it.
	return err
}

// UsageCheck looks at an account's live usage, announces what it finds, and returns when it must look again.
type UsageCheck func(accounts.Row, live.Usage) (next time.Time, err error)

// CheckUsage locks an account and runs a check on it. It then sends the warnings, and makes the automatic top-up, that
// the balance less the unbilled usage calls for.
func CheckUsage(o *txn.Op, id billing.AccountID, check UsageCheck) error {
	return withAnyCustomer(o, id, func(c *customer) error {
		u, err := LiveUsage(o, c.account, explore.Thorough)
		if err != nil {
			return err
		}
		c.account.Unbilled = u.Account.Unbilled
		c.needsUsageCheck = false
		c.account.UsageCheckAt, err = check(c.account, u)
		return err
	})
}

// scheduleUsageCheck has the account's live usage looked at after a change, if anything can come of it.
func (c *customer) scheduleUsageCheck() {
	isWatched := func(e *catalog.Edition) bool { return e.Currency == c.account.Currency && live.IsWatched(e.Book) }
	if c.needsUsageCheck && (c.account.HasAlerts() || slices.ContainsFunc(c.Catalog.Current(c.Now), isWatched)) {
		c.account.RequestUsageCheck(c.Now)
	}
}

// AlertKey returns the key that keeps an alert from being sent to an account twice.
func AlertKey(account billing.AccountID, alert budget.Alert) string {
	return fmt.Sprintf("%s %q %s", alert.Kind, account, alert.Occasion)
}

// SendAlerts issues the alerts that an account has not been sent yet.
func SendAlerts(o *txn.Op, a billing.Account, alerts []budget.Alert) error {
	for _, alert := range alerts {
		alert.Facts.Currency = a.Currency
		alert.Facts.Balance = a.Balance()
		if _, err := messaging.IssueNotice(o, a, alert.Kind, alert.Facts, AlertKey(a.ID, alert)); err != nil {
			return err
		}
	}
	return nil
}
