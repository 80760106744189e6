package system

import (
	"context"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/operations"
	"meterbook/store/db"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// jumpRefresh is how old the record of a jump may get while it lasts.
const jumpRefresh = time.Hour

// CheckClock reports whether jobs must wait, because this machine's clock has jumped by more than a day. It records
// the jump and alerts the staff, and clears the record when the clock has come back. A sandbox never waits.
func (s *Service) CheckClock(ctx context.Context) (jumped bool, err error) {
	var outdated bool
	if err := s.db.Transact(ctx, db.SingleRead, func(o *txn.Op) error {
		recorded := o.Instance.Jump
		jumped = !o.ClockJump.IsZero()
		if jumped {
			outdated = o.ClockJump.Found.Sub(recorded.Found).Abs() > jumpRefresh
		} else {
			outdated = !recorded.IsZero() && !s.clockCleared.Load()
		}
		return nil
	}); err != nil {
		return false, fmt.Errorf("check the clock: %w", err)
	}
	if outdated {
		if err := s.db.Transact(txn.AsSystem(ctx), db.Write, recordJump); err != nil {
			return jumped, fmt.Errorf("record a jump of the clock: %w", err)
		}
	}
	s.clockCleared.Store(!jumped)
	return jumped, nil
}

func recordJump(o *txn.Op) error {
	if err := settings.SaveClockJump(o.Tx, o.ClockJump); err != nil || o.ClockJump.IsZero() {
		return err
	}
	return messaging.AlertDaily(o, notice.ClockJumped, notice.Facts{Date: o.ClockJump.Found})
}

// pendingJump is the jump of this server's clock, or else one that another server has recorded.
func pendingJump(o *txn.Op) operations.ClockJump {
	if o.ClockJump.IsZero() {
		return o.Instance.Jump
	}
	return o.ClockJump
}

// ConfirmClock accepts a jump of the machine's clock, so that jobs catch up with it as they would after downtime.
// The caller gives the present time, which must be within a day of that clock. Without a jump it changes nothing.
func (s *Service) ConfirmClock(ctx context.Context, now time.Time) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		jump := pendingJump(o)
		if jump.IsZero() {
			return nil
		}
		expected := jump.Expected.Format(time.RFC3339)
		found := jump.Found.Format(time.RFC3339)
		if now.Sub(jump.Found).Abs() > operations.MaxClockStep {
			return billing.Invalidf("now", "differs by more than a day from the system clock, which shows %s", found)
		}
		if err := settings.ConfirmClock(o.Tx, jump.Found); err != nil {
			return err
		}
		return o.Audit("clock.confirm", "", "", "from %s to %s", expected, found)
	})
}
