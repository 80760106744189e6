package store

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
)

// PauseRequest asks for collections to be paused.
type PauseRequest struct {
	Account billing.AccountID // Empty for every account.
	Until   time.Time
	Reason  string
}

func (o *op) newPause(r PauseRequest) overdue.Pause {
	until := r.Until.UTC().Truncate(billing.Precision)
	return overdue.Pause{Account: r.Account, Until: until, Reason: r.Reason, StartedAt: o.now, StartedBy: o.actor.Name}
}

// PauseCollections stops suspensions, releases, card charges and notices of debt until
// a time. It replaces an earlier pause of the same account, or of every account.
func (s *Store) PauseCollections(ctx context.Context, r PauseRequest) (overdue.PauseEffect, error) {
	return answer(ctx, s, db.WriteAlone, func(o *op) (overdue.PauseEffect, error) {
		p := o.newPause(r)
		if err := p.Check(o.now); err != nil {
			return overdue.PauseEffect{}, err
		}
		effect, err := o.pauseEffect(p)
		if err != nil {
			return effect, err
		}
		return effect, o.pause(p)
	})
}

// PreviewPause returns what PauseCollections would hold back, and changes nothing. It needs no reason.
func (s *Store) PreviewPause(ctx context.Context, r PauseRequest) (overdue.PauseEffect, error) {
	return read(ctx, s, func(o *op) (overdue.PauseEffect, error) {
		p := o.newPause(r)
		if err := p.CheckUntil(o.now); err != nil {
			return overdue.PauseEffect{}, err
		}
		return o.pauseEffect(p)
	})
}

func (o *op) pauseEffect(p overdue.Pause) (overdue.PauseEffect, error) {
	effect, err := pauses.Count(o.Tx, p)
	if err != nil || p.Account == "" {
		return effect, err
	}
	a, err := o.account(p.Account)
	if err != nil {
		return effect, err
	}
	everyone, _, err := pauses.Running(o.Tx, "", o.now)
	if err != nil {
		return effect, err
	}
	d, err := o.dunning(a.Account)
	effect.Before, effect.After = d.Deadlines(), d.DeadlinesAfter(calendar.Later(p.Until, everyone.Until))
	return effect, err
}

func (o *op) pause(p overdue.Pause) error {
	running, _, err := pauses.Running(o.Tx, p.Account, o.now)
	if err != nil || running.Until.Equal(p.Until) && running.Reason == p.Reason { // The same request again.
		return err
	}
	for _, step := range []func(*db.Tx, billing.AccountID) error{pauses.WithdrawReleases, pauses.DropUnsentDemands} {
		if err := step(o.Tx, p.Account); err != nil {
			return err
		}
	}
	if err := o.savePause(p); err != nil {
		return err
	}
	return o.auditPause("collections.pause", p.Account, "until "+p.Until.Format(time.RFC3339)+": "+p.Reason)
}

// savePause also has the accounts reviewed, which plans their restart.
func (o *op) savePause(p overdue.Pause) error {
	if err := pauses.Put(o.Tx, p); err != nil {
		return err
	}
	if p.Account == "" {
		return accounts.ReviewDeadlines(o.Tx, o.now)
	}
	return o.withCustomer(p.Account, (*customer).review)
}

func (o *op) auditPause(action billing.Action, account billing.AccountID, detail string) error {
	return o.audit(action, account, cmp.Or(string(account), "all accounts"), "%s", detail)
}

// ResumeCollections ends an account's own pause now, or for no account that of
// every account, and returns it. Deadlines restart unless another pause still applies.
func (s *Store) ResumeCollections(ctx context.Context, account billing.AccountID, reason string) (overdue.Pause, error) {
	if err := billing.CheckText("reason", reason); err != nil {
		return overdue.Pause{}, err
	}
	return answer(ctx, s, db.WriteAlone, func(o *op) (overdue.Pause, error) {
		if account != "" {
			if _, err := o.account(account); err != nil {
				return overdue.Pause{}, err
			}
		}
		p, found, err := pauses.Running(o.Tx, account, o.now)
		if err != nil || !found {
			return p, cmp.Or(err, billing.Refuse(billing.Because(overdue.NotPaused, "there is no such pause to end")))
		}
		p.Until = o.now
		if err := o.savePause(p); err != nil {
			return p, err
		}
		return p, o.auditPause("collections.resume", account, reason)
	})
}

// CollectionPauses returns the pauses that are running. That of every account comes first.
func (s *Store) CollectionPauses(ctx context.Context) ([]overdue.Pause, error) {
	return staffRead(ctx, s, func(o *op) ([]overdue.Pause, error) { return pauses.AllRunning(o.Tx, o.now) })
}
