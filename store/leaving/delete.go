package leaving

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/closure"
	"meterbook/store/db"
	"meterbook/store/internal/erasure"
	"meterbook/store/internal/idempotency"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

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
