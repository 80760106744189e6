package live

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/live"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/payment"
	"meterbook/store/accounting"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
)

// outcome is all that follows from an account's usage at one moment.
type outcome struct {
	blocks   []billing.Blocks // Of each running resource.
	alerts   []string         // Their keys, also of those that were sent already.
	warnings []notice.Kind    // Of a low balance, and not sent yet.
	topUp    bool             // An automatic one is to be started.
}

func outcomeOf(o *txn.Op, a accounts.Row, u live.Usage, running []resources.Row) outcome {
	purpose, need := a.Card.Need(u.Account, u.At)
	result := outcome{
		warnings: overdue.DueWarnings(u.Account),
		topUp:    purpose == payment.Threshold && need > 0 && a.Card.Charge == 0,
	}
	for _, r := range running {
		result.blocks = append(result.blocks, u.Blocks(r.Resource, planOf(o, r.Resource)))
	}
	for _, alert := range u.Alerts() {
		result.alerts = append(result.alerts, accounting.AlertKey(a.ID, alert))
	}
	return result
}

func (c outcome) equal(other outcome) bool {
	return slices.Equal(c.blocks, other.blocks) && slices.Equal(c.alerts, other.alerts) &&
		slices.Equal(c.warnings, other.warnings) && c.topUp == other.topUp
}

// hasNews reports whether the outcome has a block, an alert or a charge that the account has not had.
func (c outcome) hasNews(o *txn.Op, running []resources.Row) (bool, error) {
	isAnnounced := func(blocks billing.Blocks, r resources.Row) bool { return blocks == r.Blocks }
	if c.topUp || len(c.warnings) > 0 || !slices.EqualFunc(c.blocks, running, isAnnounced) {
		return true, nil
	}
	for _, key := range c.alerts {
		if sent, err := outbox.WasIssued(o.Tx, key); err != nil || !sent {
			return true, err
		}
	}
	return false, nil
}
