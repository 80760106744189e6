package leaving

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/closure"
	"meterbook/billing/commitment"
	"meterbook/billing/explore"
	"meterbook/billing/payment"
	"meterbook/billing/subscription"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/payments"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// findRunning returns what an account still has under way.
func findRunning(o *txn.Op, id billing.AccountID) (closure.Obstacles, error) {
	a, err := o.Account(id)
	if err != nil {
		return nil, err
	}
	var r closure.Running
	if r.Resources, err = resources.Count(o.Tx, resources.Filter{Account: id, Live: true}); err != nil {
		return nil, err
	}
	live, err := subscriptions.All(o.Tx, subscriptions.Filter{Account: id, Live: true})
	if err != nil {
		return nil, err
	}
	for _, sub := range live {
		if sub.ExpiresAt.After(o.Now) || sub.Renewal == subscription.Auto {
			r.Subscriptions++
		}
	}
	pending, err := payments.List(o.Tx, payments.Filter{Account: id, State: payment.Open},
		billing.Paging{Limit: billing.MaxPageSize})
	if err != nil {
		return nil, err
	}
	r.Payments = int64(len(pending.Items))
	err = addUnsettled(o, a, &r)
	return r.Obstacles(), err
}

// addUnsettled adds what settlement has yet to bill. A queued period that will bring no bill is not waited for.
func addUnsettled(o *txn.Op, a accounts.Row, r *closure.Running) error {
	queued, err := due.OfAccount(o.Tx, a.ID)
	if err != nil {
		return err
	}
	for _, c := range a.Commitments {
		status := c.Status(o.Now)
		awaitsShortfall := status == commitment.Ended && c.SettledThrough.Before(c.EndsAt) &&
			slices.ContainsFunc(queued, func(p due.Period) bool { return p.Product == c.Product })
		if status == commitment.Active || status == commitment.Scheduled || awaitsShortfall {
			r.Commitments++
		}
	}
	unbilled, err := metering.Unbilled(o, a, o.Now, explore.Thorough)
	if err != nil || len(unbilled.Pending) == 0 && !unbilled.Partial {
		return err
	}
	r.Unbilled, r.BilledAt = unbilled.Total(), o.Now
	for _, p := range queued {
		if !p.IsQueuedAhead(o.Now) {
			r.BilledAt = calendar.Later(r.BilledAt, p.DueAt)
		}
	}
	return nil
}
