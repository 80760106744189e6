package leaving

import (
	"context"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/closure"
	"meterbook/billing/commitment"
	"meterbook/billing/explore"
	"meterbook/billing/payment"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	"meterbook/store/db"
	"meterbook/store/internal/access"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/payments"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// CloseAccount closes an account in which nothing runs and whose balance is zero, and issues its last invoice. Closing
// it again changes nothing.
func (s *Service) CloseAccount(ctx context.Context, r Request) (closure.Outcome, error) {
	// Rating a busy account's usage takes long, so that is first done without a lock.
	running, err := txn.Read(ctx, s.db, func(o *txn.Op) (closure.Obstacles, error) { return findRunning(o, r.Account) })
	if err != nil {
		return closure.Outcome{}, err
	}
	return s.run(ctx, r, db.DryRun, func(o *txn.Op) (closure.Outcome, error) {
		outcome, err := loadOutcome(o, r.Account)
		if err != nil || outcome.Account.IsClosed() {
			return outcome, err
		}
		if outcome.Obstacles = running; len(running) == 0 {
			if outcome.Obstacles, err = findRunning(o, r.Account); err != nil {
				return outcome, err
			}
		}
		settlement, err := accounting.Close(o, r.Account)
		if err != nil {
			return outcome, err
		}
		outcome.Settlement = &settlement
		outcome.Obstacles = slices.Concat(outcome.Obstacles, settlement.Obstacles(r.ForfeitCredit))
		if r.Preview || len(outcome.Obstacles) > 0 {
			return outcome, nil
		}
		if err := shutOut(o, r.Account); err != nil {
			return outcome, err
		}
		closed, err := o.Account(r.Account)
		if err != nil {
			return outcome, err
		}
		outcome.Account = closed.Account
		return outcome, o.Audit("account.close", r.Account, string(r.Account), "%s", r.Reason)
	})
}

// shutOut ends a closed account's sessions and invitations, its unsent messages, and ingest's trust in its resources.
func shutOut(o *txn.Op, id billing.AccountID) error {
	if err := access.RevokeAccess(o.Tx, id); err != nil {
		return err
	}
	if err := outbox.DropAllButInvoices(o.Tx, id); err != nil {
		return err
	}
	return resources.ExpireCaches(o.Tx, id)
}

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

// ReopenAccount opens a closed account again, unless it has been erased. Reopening an open one changes nothing.
func (s *Service) ReopenAccount(ctx context.Context, r Request) (closure.Outcome, error) {
	return s.run(ctx, r, db.Read, func(o *txn.Op) (closure.Outcome, error) {
		outcome, err := loadOutcome(o, r.Account)
		a := &outcome.Account
		outcome.Obstacles = outcome.Obstacles.If(a.IsErased(), closure.Obstacle{Code: closure.AlreadyErased})
		if err != nil || r.Preview || a.IsErased() || !a.IsClosed() {
			return outcome, err
		}
		a.ClosedAt = time.Time{}
		if err := accounts.SetClosed(o.Tx, a.ID, a.ClosedAt); err != nil {
			return outcome, err
		}
		if err := resources.ExpireCaches(o.Tx, a.ID); err != nil {
			return outcome, err
		}
		return outcome, o.Audit("account.reopen", a.ID, string(a.ID), "%s", r.Reason)
	})
}
