package system

import (
	"context"
	"fmt"
	"time"

	"meterbook/billing/notice"
	"meterbook/billing/operations"
	"meterbook/billing/overdue"
	"meterbook/store/accounting"
	"meterbook/store/db"
	"meterbook/store/internal/pauses"
	"meterbook/store/internal/restores"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// AfterRestore prepares a database that was restored by other means than store.Restore, so that it repeats nothing.
// Numbers continue in a new range, collections are paused, queued messages are held, and sessions and one-time links
// end. It must run before a server does, and can be run again.
func (s *Service) AfterRestore(ctx context.Context) (operations.Restore, error) {
	return txn.Transact(ctx, s.db, db.WriteAlone, afterRestore)
}

// FinishRestore does what AfterRestore does, if store.Restore has marked the database as restored.
func FinishRestore(ctx context.Context, database *txn.DB) error {
	var pending bool
	err := database.Raw.Run(ctx, db.SingleRead, func(tx *db.Tx) (err error) {
		pending, err = restores.IsPending(tx)
		return err
	})
	if err != nil || !pending {
		return err
	}
	return database.Transact(txn.AsSystem(ctx), db.WriteAlone, func(o *txn.Op) error {
		if pending, err := restores.IsPending(o.Tx); err != nil || !pending { // Another process was first.
			return err
		}
		_, err := afterRestore(o)
		return err
	})
}

func afterRestore(o *txn.Op) (operations.Restore, error) {
	r, err := restores.Describe(o.Tx)
	if err != nil {
		return r, err
	}
	r.At = o.Now
	if r.NumberFloor, err = startNewNumberRange(o); err != nil {
		return r, err
	}
	pausedUntil, err := pauseAfterRestore(o)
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
	if err := messaging.Alert(o, notice.Restored, notice.Facts{Deadline: pausedUntil},
		fmt.Sprint(r.NumberFloor)); err != nil {
		return r, err
	}
	return r, o.Audit("database.restore", "", "", "numbers continue from %d; collections are paused until %s",
		r.NumberFloor+1, pausedUntil.Format(time.RFC3339))
}

// startNewNumberRange makes every id that outsiders see continue above any that was used after the backup.
func startNewNumberRange(o *txn.Op) (floor int64, err error) {
	var highest int64
	for _, table := range restores.NumberedTables {
		id, err := o.HighestID(table)
		if err != nil {
			return 0, err
		}
		highest = max(highest, id)
	}
	if floor, err = operations.NumberFloor(txn.RealTime(), highest); err != nil {
		return 0, err
	}
	for _, table := range restores.NumberedTables {
		if err := o.RaiseIDs(table, floor); err != nil {
			return 0, fmt.Errorf("move the numbers of %s: %w", table, err)
		}
	}
	return floor, nil
}

// pauseAfterRestore pauses collections for all accounts, unless a longer pause is active.
func pauseAfterRestore(o *txn.Op) (until time.Time, err error) {
	var running overdue.Pause
	if running, _, err = pauses.Active(o.Tx, "", o.Now); err != nil {
		return until, err
	}
	p := accounting.NewPause(o, accounting.PauseRequest{
		Until: o.Now.Add(operations.RestorePause), Reason: "Restored from a backup",
	})
	if running.Until.After(p.Until) {
		return running.Until, nil
	}
	return p.Until, accounting.StartPause(o, p)
}

// LastRestore returns the latest restore. Its time is zero if there has been none.
func (s *Service) LastRestore(ctx context.Context) (operations.Restore, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (operations.Restore, error) { return restores.Latest(o.Tx) })
}

// MarkRestoreReviewed takes the latest restore's checklist off the dashboard. It does not end the pause.
func (s *Service) MarkRestoreReviewed(ctx context.Context) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		if changed, err := restores.MarkReviewed(o.Tx, o.Now); err != nil || !changed {
			return err
		}
		return o.Audit("database.restore_reviewed", "", "", "")
	})
}
