package accounting

import (
	"cmp"
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/overdue"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/pauses"
	"meterbook/store/internal/txn"
)

// PauseRequest is a request to pause collections.
type PauseRequest struct {
	Account billing.AccountID // Empty for every account.
	Until   time.Time
	Reason  string
}

// NewPause returns the pause that a request asks for, started now by the actor.
func NewPause(o *txn.Op, r PauseRequest) overdue.Pause {
	until := r.Until.UTC().Truncate(billing.Precision)
	return overdue.Pause{Account: r.Account, Until: until, Reason: r.Reason, StartedAt: o.Now, StartedBy: o.Actor.Name}
}

// PauseCollections stops suspensions, releases, card charges and notices of debt until
// a time. It replaces an earlier pause of the same account, or of every account.
func (s *Service) PauseCollections(ctx context.Context, r PauseRequest) (overdue.PauseEffect, error) {
	return txn.Transact(ctx, s.db, db.WriteAlone, func(o *txn.Op) (overdue.PauseEffect, error) {
		p := NewPause(o, r)
		if err := p.Check(o.Now); err != nil {
			return overdue.PauseEffect{}, err
		}
		effect, err := pauseEffect(o, p)
		if err != nil {
			return effect, err
		}
		return effect, StartPause(o, p)
	})
}

// PreviewPause returns what PauseCollections would postpone, and changes nothing. It needs no reason.
func (s *Service) PreviewPause(ctx context.Context, r PauseRequest) (overdue.PauseEffect, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (overdue.PauseEffect, error) {
		p := NewPause(o, r)
		if err := p.CheckUntil(o.Now); err != nil {
			return overdue.PauseEffect{}, err
		}
		return pauseEffect(o, p)
	})
}

func pauseEffect(o *txn.Op, p overdue.Pause) (overdue.PauseEffect, error) {
	effect, err := pauses.Effect(o.Tx, p)
	if err != nil || p.Account == "" {
		return effect, err
	}
	a, err := o.Account(p.Account)
	if err != nil {
		return effect, err
	}
	everyone, _, err := pauses.Active(o.Tx, "", o.Now)
	if err != nil {
		return effect, err
	}
	d, err := loadDunning(o, a.Account)
	effect.Before = d.Deadlines()
	effect.After = d.DeadlinesAfter(calendar.Later(p.Until, everyone.Until))
	return effect, err
}

// StartPause stores a pause inside another operation's transaction, and cancels the releases and unsent notices that
// it postpones. Repeating it changes nothing.
func StartPause(o *txn.Op, p overdue.Pause) error {
	running, _, err := pauses.Active(o.Tx, p.Account, o.Now)
	if err != nil || running.Until.Equal(p.Until) && running.Reason == p.Reason {
		return err
	}
	if err := pauses.CancelReleases(o.Tx, p.Account); err != nil {
		return err
	}
	if err := pauses.DropUnsentDunningNotices(o.Tx, p.Account); err != nil {
		return err
	}
	if err := savePause(o, p); err != nil {
		return err
	}
	return auditPause(o, "collections.pause", p.Account, "until "+p.Until.Format(time.RFC3339)+": "+p.Reason)
}

// savePause stores a pause, and has dunning run for its accounts, which schedules the restart of their deadlines.
func savePause(o *txn.Op, p overdue.Pause) error {
	if err := pauses.Put(o.Tx, p); err != nil {
		return err
	}
	if p.Account == "" {
		return accounts.ScheduleAllDunningBy(o.Tx, o.Now)
	}
	return withAnyCustomer(o, p.Account, (*customer).runDunning)
}

func auditPause(o *txn.Op, action billing.Action, account billing.AccountID, detail string) error {
	return o.Audit(action, account, cmp.Or(string(account), "all accounts"), "%s", detail)
}

// ResumeCollections ends an account's own pause now or, given no account, the pause of every account. It returns that
// pause. Deadlines restart unless another pause still applies.
func (s *Service) ResumeCollections(
	ctx context.Context, account billing.AccountID, reason string,
) (overdue.Pause, error) {
	if err := billing.CheckText("reason", reason); err != nil {
		return overdue.Pause{}, err
	}
	return txn.Transact(ctx, s.db, db.WriteAlone, func(o *txn.Op) (overdue.Pause, error) {
		if account != "" {
			if _, err := o.Account(account); err != nil {
				return overdue.Pause{}, err
			}
		}
		p, found, err := pauses.Active(o.Tx, account, o.Now)
		if err != nil || !found {
			return p, cmp.Or(err, billing.Refuse(billing.Because(overdue.NotPaused, "there is no active pause to end")))
		}
		p.Until = o.Now
		if err := savePause(o, p); err != nil {
			return p, err
		}
		return p, auditPause(o, "collections.resume", account, reason)
	})
}

// CollectionPauses returns the active pauses. The pause of every account comes first.
func (s *Service) CollectionPauses(ctx context.Context) ([]overdue.Pause, error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) ([]overdue.Pause, error) {
		return pauses.AllActive(o.Tx, o.Now)
	})
}
