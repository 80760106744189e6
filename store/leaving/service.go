// Package leaving closes, reopens, erases and deletes accounts.
package leaving

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/closure"
	"meterbook/store/db"
	"meterbook/store/internal/txn"
)

// Service has the operations for a customer who leaves. A store.Store embeds it.
type Service struct{ db *txn.DB }

// New returns the service for an open database.
func New(db *txn.DB) *Service { return &Service{db: db} }

// Request asks for an action on an account.
type Request struct {
	Account billing.AccountID
	Reason  string
	Preview bool // List what is in the way, and change nothing. It needs no reason.

	ForfeitCredit bool               // Lets closing take away the credit that is left.
	Key           txn.IdempotencyKey // Lets a deletion be sent again.
}

// run runs an action as the only writer, and rolls it back if it finds an obstacle. A preview runs in another mode.
func (s *Service) run(
	ctx context.Context, r Request, preview db.Mode, action func(*txn.Op) (closure.Outcome, error),
) (closure.Outcome, error) {
	if r.Preview {
		return txn.Transact(ctx, s.db, preview, action)
	}
	return txn.Transact(ctx, s.db, db.WriteAlone, func(o *txn.Op) (closure.Outcome, error) {
		if err := billing.CheckRequiredText("reason", r.Reason); err != nil {
			return closure.Outcome{}, err
		}
		outcome, err := action(o)
		if err != nil {
			return outcome, err
		}
		return outcome, outcome.Obstacles.Refusal()
	})
}

// AuditExport records that an account's data is being exported. The reason may be empty.
func (s *Service) AuditExport(ctx context.Context, id billing.AccountID, reason string) error {
	return s.db.Transact(txn.ForCustomers(ctx), db.Write, func(o *txn.Op) error {
		if _, err := o.Account(id); err != nil {
			return err
		}
		if err := billing.CheckText("reason", reason); err != nil {
			return err
		}
		return o.Audit("account.export", id, string(id), "%s", reason)
	})
}

func loadOutcome(o *txn.Op, id billing.AccountID) (closure.Outcome, error) {
	a, err := o.Account(id)
	return closure.Outcome{Account: a.Account}, err
}
