package operations

import (
	"time"

	"meterbook/billing/calendar"
)

// MaxClockStep is the furthest that a running server follows the machine's clock in one step.
const MaxClockStep = 24 * time.Hour

// ClockJump is a step of the machine's clock that billing has not followed. The zero value is no jump.
type ClockJump struct {
	Expected time.Time // What the time is, going by how long the server has run.
	Found    time.Time // What the machine's clock shows.
}

// IsZero reports whether there is no jump.
func (j ClockJump) IsZero() bool { return j.Found.IsZero() }

// ClockRecord is what the database remembers about the time.
type ClockRecord struct {
	// SettledThrough is a time that no rated period ends after. It never goes back, even if the clock does.
	SettledThrough time.Time
	Jump           ClockJump // The jump that is waiting for an admin's confirmation.
	Confirmed      time.Time // The last clock time that an admin confirmed.
}

// ClockWatch detects jumps of the machine's clock by comparing it with the process's uptime. Time that passes
// between two processes is downtime, and never a jump.
type ClockWatch struct {
	wall     time.Time // This and uptime are the last reading.
	uptime   time.Duration
	offset   time.Duration // How far the clock has jumped.
	earliest time.Time     // The process cannot have started before this. Zero if that is unknown.
}

// Read takes a reading of the machine's clock. It returns the time to bill by, and the jump if the two differ.
func (w *ClockWatch) Read(wall time.Time, uptime time.Duration, record ClockRecord) (time.Time, ClockJump) {
	if w.wall.IsZero() {
		w.start(wall, uptime, record)
	} else {
		w.offset += wall.Sub(w.wall) - (uptime - w.uptime)
	}
	w.wall, w.uptime = wall, uptime

	confirmed := wall.Sub(record.Confirmed).Abs() <= MaxClockStep
	// A process that was started under a fast clock sees the correction as a jump back, but to a plausible time.
	corrected := w.offset < 0 && !w.earliest.IsZero() && !wall.Before(w.earliest.Add(uptime))
	if w.offset.Abs() <= MaxClockStep || confirmed || corrected {
		w.offset = 0
		return wall, ClockJump{}
	}
	now := wall.Add(-w.offset)
	return now, ClockJump{Expected: now, Found: wall}
}

// start takes over a recorded jump unless the clock has come back, so that a restart confirms nothing.
func (w *ClockWatch) start(wall time.Time, uptime time.Duration, record ClockRecord) {
	if settled := record.SettledThrough; !settled.IsZero() {
		w.earliest = calendar.Earlier(settled, wall).Add(-uptime)
	}
	if j := record.Jump; !j.IsZero() && wall.Sub(j.Found).Abs() < wall.Sub(j.Expected).Abs() {
		w.offset = j.Found.Sub(j.Expected)
		w.earliest = time.Time{}
	}
}
