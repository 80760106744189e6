package store

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/operations"
	"meterbook/store/db"
	"meterbook/store/internal/settings"
)

// machineClock is the billing clock of a database that keeps real time. While the machine's clock has jumped, it
// goes on from the time before the jump, so that no request renews, suspends or dates anything by a wrong time.
type machineClock struct {
	mu     sync.Mutex
	source func() (wall time.Time, uptime time.Duration)
	watch  operations.ClockWatch

	// cleared is set once this process has no recorded jump to clear. It leaves alone those of other servers.
	cleared atomic.Bool
}

func systemClock() func() (time.Time, time.Duration) {
	started := time.Now()
	return func() (time.Time, time.Duration) {
		now := time.Now()
		return now.UTC().Round(0), now.Sub(started)
	}
}

func (c *machineClock) read(record operations.ClockRecord) (time.Time, operations.ClockJump) {
	c.mu.Lock()
	defer c.mu.Unlock()
	wall, uptime := c.source()
	now, jump := c.watch.Read(wall, uptime, record)
	return now.Truncate(billing.Precision), jump
}

// jumpRefresh is how old the record of a jump may get while it lasts.
const jumpRefresh = time.Hour

// CheckClock reports whether jobs must wait, because this machine's clock has jumped by more than a day. It records
// the jump and alerts the staff, and clears the record when the clock has come back. A sandbox never waits.
func (s *Store) CheckClock(ctx context.Context) (jumped bool, err error) {
	var outdated bool
	if err := s.run(ctx, db.Glance, func(o *op) error {
		recorded := o.instance.Jump
		jumped = !o.jump.IsZero()
		if jumped {
			outdated = o.jump.Found.Sub(recorded.Found).Abs() > jumpRefresh
		} else {
			outdated = !recorded.IsZero() && !s.clock.cleared.Load()
		}
		return nil
	}); err != nil {
		return false, err
	}
	if outdated {
		if err := s.run(asSystem(ctx), db.Write, (*op).recordJump); err != nil {
			return jumped, fmt.Errorf("record a jump of the clock: %w", err)
		}
	}
	s.clock.cleared.Store(!jumped)
	return jumped, nil
}

func (o *op) recordJump() error {
	if err := settings.SaveClockJump(o.Tx, o.jump); err != nil || o.jump.IsZero() {
		return err
	}
	return o.alertDaily(notice.ClockJumped, notice.Facts{Date: o.jump.Found})
}

// pendingJump is the jump of this server's clock, or else one that another server has recorded.
func (o *op) pendingJump() operations.ClockJump {
	if o.jump.IsZero() {
		return o.instance.Jump
	}
	return o.jump
}

// ConfirmClock accepts a jump of the machine's clock, so that jobs catch up with it as they would after downtime.
// The caller gives the present time, which must be within a day of that clock. Without a jump it changes nothing.
func (s *Store) ConfirmClock(ctx context.Context, now time.Time) error {
	return s.run(ctx, db.Write, func(o *op) error {
		if o.actor.isCustomer() {
			return billing.Missing("page", "clock")
		}
		jump := o.pendingJump()
		if jump.IsZero() {
			return nil
		}
		expected, found := jump.Expected.Format(time.RFC3339), jump.Found.Format(time.RFC3339)
		if now.Sub(jump.Found).Abs() > operations.MaxClockStep {
			return billing.Invalidf("now", "is over a day from the machine's clock, which shows %s", found)
		}
		if err := settings.ConfirmClock(o.Tx, jump.Found); err != nil {
			return err
		}
		return o.audit("clock.confirm", "", "", "from %s to %s", expected, found)
	})
}
