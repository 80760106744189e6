package txn

import (
	"sync"
	"time"

	"meterbook/billing"
	"meterbook/billing/operations"
)

// ErrNotSandbox refuses an operation that only a sandbox allows.
var ErrNotSandbox = billing.Refuse(billing.Because(billing.NotSandbox,
	"this database uses the real clock; only a sandbox can do that"))

// machineClock is the billing clock of a database that keeps real time. While the machine's clock has jumped, it
// goes on from the time before the jump, so that no request renews, suspends or dates anything by a wrong time.
type machineClock struct {
	mu     sync.Mutex
	source func() (wall time.Time, uptime time.Duration)
	watch  operations.ClockWatch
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

// ReadClock sets Now. Call it again after waiting for a lock, so that an account's time never runs backwards.
func (o *Op) ReadClock() {
	o.Now = o.Instance.Clock
	if o.Now.IsZero() {
		o.Now, o.ClockJump = o.clock.read(o.Instance.ClockRecord)
	}
}

// IsSandbox reports whether the database has a clock of its own.
func (o *Op) IsSandbox() bool { return !o.Instance.Clock.IsZero() }

// RealTime returns the wall clock's time. It is for sessions and links, which a sandbox's clock must
// not end or prolong.
func RealTime() time.Time { return time.Now().UTC().Truncate(billing.Precision) }

// SetMachineClock replaces the machine's wall clock and uptime with fixed values, so that tests can make them jump.
func (d *DB) SetMachineClock(wall time.Time, uptime time.Duration) {
	d.clock.mu.Lock()
	defer d.clock.mu.Unlock()
	d.clock.source = func() (time.Time, time.Duration) { return wall.UTC(), uptime }
}
