package leaving

import (
	"context"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/closure"
	"meterbook/store/accounting"
	"meterbook/store/db"
	"meterbook/store/internal/access"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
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
