package live

import (
	"time"

	"meterbook/billing/live"
	"meterbook/billing/webhook"
	"meterbook/store/accounting"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// announce sends the webhooks and notices that a locked account's usage calls for, and returns when to check it again.
func announce(o *txn.Op, a accounts.Row, u live.Usage) (next time.Time, err error) {
	running, err := resources.All(o.Tx, resources.Filter{Account: a.ID, Live: true})
	if err != nil {
		return next, err
	}
	var notices live.BlockNotices
	for _, r := range running {
		before := r.Blocks
		r.Blocks = u.Blocks(r.Resource, planOf(o, r.Resource))
		if r.Blocks == before {
			continue
		}
		if err := resources.SaveBlocks(o.Tx, r); err != nil {
			return next, err
		}
		kind, payload := webhook.OfBlocks(r.Resource)
		if err := messaging.EmitWebhook(o, kind, payload); err != nil {
			return next, err
		}
		notices.Add(u, r.Resource, planOf(o, r.Resource), before)
	}
	if err := accounting.SendAlerts(o, a.Account, u.Alerts()); err != nil {
		return next, err
	}
	for _, n := range notices {
		has, err := accounts.History(o.Tx, a.ID)
		if err != nil {
			return next, err
		}
		n.Facts.FirstUse = !has.Bills && u.Account.Unbilled == 0 && u.Account.Balance() >= 0
		if _, err := messaging.IssueNotice(o, a.Account, n.Kind, n.Facts, ""); err != nil {
			return next, err
		}
	}
	return nextCheck(o, a, u, running)
}
