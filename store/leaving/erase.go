package leaving

import (
	"context"
	"log/slog"

	"meterbook/billing"
	"meterbook/billing/closure"
	"meterbook/store/db"
	"meterbook/store/internal/access"
	"meterbook/store/internal/erasure"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/txn"
)

// EraseAccount removes a closed account's personal data for good. Its invoices stay as they were issued, and its ledger
// keeps its figures. Erasing it again removes what has been typed about it since.
func (s *Service) EraseAccount(ctx context.Context, r Request) (closure.Outcome, error) {
	outcome, err := s.run(ctx, r, db.Read, func(o *txn.Op) (closure.Outcome, error) {
		outcome, err := loadRecords(o, r.Account)
		if err != nil {
			return outcome, err
		}
		unsent, err := outbox.HasPendingMail(o.Tx, r.Account)
		outcome.Obstacles = closure.ErasureObstacles(outcome.Account, unsent && o.Instance.Mail)
		if err != nil || r.Preview || len(outcome.Obstacles) > 0 {
			return outcome, err
		}
		reason, err := erase(o, outcome.Account, r.Reason)
		if err == nil && !outcome.Account.IsErased() {
			err = o.Audit("account.erase", r.Account, string(r.Account), "%s", reason)
		}
		if err != nil {
			return outcome, err
		}
		erased, err := o.Account(r.Account)
		outcome.Account = erased.Account
		return outcome, err
	})
	outcome.FilesCleared = err == nil && !r.Preview && s.clearFiles(ctx)
	return outcome, err
}

func loadRecords(o *txn.Op, id billing.AccountID) (closure.Outcome, error) {
	outcome, err := loadOutcome(o, id)
	if err == nil {
		outcome.Records, err = erasure.Count(o.Tx, id)
	}
	return outcome, err
}

// erase removes an account's personal data, and returns the reason for that without any.
func erase(o *txn.Op, a billing.Account, reason string) (string, error) {
	person, err := erasure.FindPerson(o.Tx, a)
	if err != nil {
		return "", err
	}
	users, err := access.Users(o.Tx, a.ID)
	for i := 0; i < len(users) && err == nil; i++ {
		err = access.DeleteUser(o.Tx, users[i].ID)
	}
	if err != nil {
		return "", err
	}
	return person.Redact(reason), erasure.Erase(o.Tx, person, o.Now)
}

// clearFiles follows a commit, which its failure must not hide.
func (s *Service) clearFiles(ctx context.Context) bool {
	cleared, err := s.db.Raw.ClearFreeSpace(context.WithoutCancel(ctx))
	if err != nil {
		slog.WarnContext(ctx, "cannot clear erased data out of the database's files", "error", err)
	}
	return cleared
}
