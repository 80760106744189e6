package live

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/budget"
	"meterbook/billing/live"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/payment"
	"meterbook/store/accounting"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
)

// outcome is all that follows from an account's usage at one moment.
type outcome struct {
	blocks   []billing.Blocks // Of each running resource.
	alerts   []budget.Alert   // Also those that were sent already.
	warnings []notice.Kind    // Of a low balance, and not sent yet.
	topUp    bool             // An automatic one is to be started.
}

func outcomeOf(o *txn.Op, a accounts.Row, u live.Usage, running []resources.Row) outcome {
	purpose, need := a.Card.Need(u.Account, u.At)
	result := outcome{
		alerts:   u.Alerts(),
		warnings: overdue.DueWarnings(u.Account),
		topUp:    purpose == payment.Threshold && need > 0 && a.Card.Charge == 0,
	}
	for _, r := range running {
		result.blocks = append(result.blocks, u.Blocks(r.Resource, planOf(o, r.Resource)))
	}
	return result
}

func (c outcome) equal(other outcome) bool {
	isSame := func(a, b budget.Alert) bool { return a.Kind == b.Kind && a.Occasion == b.Occasion }
	return slices.Equal(c.blocks, other.blocks) && slices.EqualFunc(c.alerts, other.alerts, isSame) &&
		slices.Equal(c.warnings, other.warnings) && c.topUp == other.topUp
}

// hasNews reports whether the outcome has a block, an alert or a charge that the account has not had.
func (c outcome) hasNews(o *txn.Op, account billing.AccountID, running []resources.Row) (bool, error) {
	isAnnounced := func(blocks billing.Blocks, r resources.Row) bool { return blocks == r.Blocks }
	if c.topUp || len(c.warnings) > 0 || !slices.EqualFunc(c.blocks, running, isAnnounced) {
		return true, nil
	}
	for _, alert := range c.alerts {
		if isNew, err := accounting.IsAlertNew(o, account, alert); err != nil || isNew {
			return true, err
		}
	}
	return false, nil
}
