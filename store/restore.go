package store

import (
	"context"
	"fmt"
	"time"

	"meterbook/billing/notice"
	"meterbook/billing/operations"
	"meterbook/billing/overdue"
	"meterbook/store/db"
	"meterbook/store/internal/pauses"
	"meterbook/store/internal/restores"
)

// AfterRestore keeps a database that was restored by other means than Restore from repeating
// the past. Numbers continue in a new range, collections are paused, queued messages are
// held, and sign-ins and one-time links end. It must run before a server does, and can be run again.
func (s *Store) AfterRestore(ctx context.Context) (operations.Restore, error) {
	return answer(ctx, s, db.WriteAlone, (*op).afterRestore)
}

// finishRestore is AfterRestore for a database that Restore has marked.
func (s *Store) finishRestore(ctx context.Context) error {
	var pending bool
	err := s.db.Run(ctx, db.Glance, func(tx *db.Tx) (err error) { pending, err = restores.IsPending(tx); return err })
	if err != nil || !pending {
		return err
	}
	return s.run(asSystem(ctx), db.WriteAlone, func(o *op) error {
		if pending, err := restores.IsPending(o.Tx); err != nil || !pending { // Another process was first.
			return err
		}
		_, err := o.afterRestore()
		return err
	})
}

func (o *op) afterRestore() (operations.Restore, error) {
	r, err := restores.Describe(o.Tx)
	if err != nil {
		return r, err
	}
	r.At = o.now
	if r.NumberFloor, err = o.skipNumbers(); err != nil {
		return r, err
	}
	pausedUntil, err := o.pauseAfterRestore()
	if err != nil {
		return r, err
	}
	if r.HeldMessages, err = restores.HoldQueue(o.Tx, "deliveries"); err != nil {
		return r, err
	}
	if r.HeldWebhooks, err = restores.HoldQueue(o.Tx, "webhooks"); err != nil {
		return r, err
	}
	if err := restores.EndSessions(o.Tx); err != nil {
		return r, err
	}
	if err := restores.Insert(o.Tx, r); err != nil {
		return r, err
	}
	if err := o.alert(notice.Restored, notice.Facts{Deadline: pausedUntil}, fmt.Sprint(r.NumberFloor)); err != nil {
		return r, err
	}
	return r, o.audit("database.restore", "", "", "numbers continue from %d; collections are paused until %s",
		r.NumberFloor+1, pausedUntil.Format(time.RFC3339))
}

func (o *op) skipNumbers() (floor int64, err error) {
	var highest int64
	for _, table := range restores.Numbered {
		id, err := o.HighestID(table)
		if err != nil {
			return 0, err
		}
		highest = max(highest, id)
	}
	if floor, err = operations.NumberFloor(realTime(), highest); err != nil {
		return 0, err
	}
	for _, table := range restores.Numbered {
		if err := o.RaiseIDs(table, floor); err != nil {
			return 0, fmt.Errorf("move the numbers of %s: %w", table, err)
		}
	}
	return floor, nil
}

// pauseAfterRestore leaves a longer pause as it is.
func (o *op) pauseAfterRestore() (until time.Time, err error) {
	var running overdue.Pause
	if running, _, err = pauses.Running(o.Tx, "", o.now); err != nil {
		return until, err
	}
	p := o.newPause(PauseRequest{Until: o.now.Add(operations.RestorePause), Reason: "Restored from a backup"})
	if running.Until.After(p.Until) {
		return running.Until, nil
	}
	return p.Until, o.pause(p)
}

// LastRestore returns the latest restore. Its time is zero if there has been none.
func (s *Store) LastRestore(ctx context.Context) (operations.Restore, error) {
	return read(ctx, s, func(o *op) (operations.Restore, error) { return restores.Latest(o.Tx) })
}

// MarkRestoreReviewed takes the latest restore's checklist off the dashboard. It does not end the pause.
func (s *Store) MarkRestoreReviewed(ctx context.Context) error {
	return s.run(ctx, db.Write, func(o *op) error {
		if changed, err := restores.MarkReviewed(o.Tx, o.now); err != nil || !changed {
			return err
		}
		return o.audit("database.restore_reviewed", "", "", "")
	})
}
