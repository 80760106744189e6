package leaving

import (
	"context"
	"log/slog"
	"time"

	"meterbook/billing"
	"meterbook/billing/closure"
	"meterbook/store/db"
	"meterbook/store/internal/access"
	"meterbook/store/internal/erasure"
	"meterbook/store/internal/idempotency"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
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

// DeleteAccount removes an account that never had money or usage, with its users and resources, and so frees their ids.
func (s *Service) DeleteAccount(ctx context.Context, r Request) (closure.Outcome, error) {
	outcome, err := s.run(ctx, r, db.Read, func(o *txn.Op) (outcome closure.Outcome, err error) {
		if r.Preview {
			return planDeletion(o, r.Account)
		}
		request := idempotency.New("delete_account", idempotency.Fields{"account": r.Account})
		_, err = txn.Idempotent(o, r.Key, request, func() (_ billing.AccountID, err error) {
			if outcome, err = planDeletion(o, r.Account); err != nil || len(outcome.Obstacles) > 0 {
				return r.Account, err
			}
			return r.Account, deleteAccount(o, outcome.Account, r.Reason)
		})
		outcome.Account = billing.Account{}
		return outcome, err
	})
	outcome.FilesCleared = err == nil && !r.Preview && s.clearFiles(ctx)
	return outcome, err
}

func planDeletion(o *txn.Op, id billing.AccountID) (closure.Outcome, error) {
	outcome, err := loadRecords(o, id)
	if err != nil {
		return outcome, err
	}
	used, err := hasHistory(o, id)
	outcome.Obstacles = outcome.Obstacles.If(used, closure.Obstacle{Code: closure.HasHistory})
	return outcome, err
}

func hasHistory(o *txn.Op, id billing.AccountID) (bool, error) {
	if found, err := erasure.HasHistory(o.Tx, id); err != nil || found {
		return found, err
	}
	all, err := resources.All(o.Tx, resources.Filter{Account: id})
	for _, r := range all {
		if periods, err := o.Events.PeriodsAfter(r.Seq, time.Unix(0, 0)); err != nil || len(periods) > 0 {
			return true, err
		}
	}
	return false, err
}

func deleteAccount(o *txn.Op, a billing.Account, reason string) error {
	live, err := resources.All(o.Tx, resources.Filter{Account: a.ID, Live: true})
	for i := 0; i < len(live) && err == nil; i++ { // The operator's service must stop serving them.
		released := live[i]
		released.ReleasedAt = o.Now
		err = messaging.EmitResourceWebhook(o, live[i], released)
	}
	if err != nil {
		return err
	}
	if reason, err = erase(o, a, reason); err != nil {
		return err
	}
	if err := resources.ExpireCaches(o.Tx, a.ID); err != nil {
		return err
	}
	if err := erasure.Delete(o.Tx, a.ID); err != nil {
		return err
	}
	return o.Audit("account.delete", "", string(a.ID), "%s", reason)
}
