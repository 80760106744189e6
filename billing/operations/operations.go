// Package operations holds what the staff are shown about the scheduled work.
package operations

import (
	"time"

	"meterbook/billing"
)

// Job is one kind of scheduled work.
type Job struct {
	Name  string
	Every time.Duration
}

// Run is one run of a job.
type Run struct {
	ID    int64
	Job   string
	At    time.Time // When it ended, by the billing clock.
	Took  time.Duration
	Done  int
	Error string // A line for each failure.
	Asker string // Who pressed "run now", if anyone did.
}

// Stuck is a period whose settlement failed.
type Stuck struct {
	Account billing.AccountID
	Product billing.ProductID
	Start   time.Time
	RetryAt time.Time
	Error   string
}

// Verification is a run of verify that the console asked for. Its times are
// real, also in a sandbox. It is stored as JSON, so the names are fixed.
type Verification struct {
	AskedAt    time.Time `json:"asked_at,omitzero"`
	Asker      string    `json:"asker,omitempty"`
	SeenAt     time.Time `json:"seen_at,omitzero"` // When a server last worked on it.
	FinishedAt time.Time `json:"finished_at,omitzero"`

	Total      int64    `json:"total"` // The accounts that there were at its start.
	Accounts   int64    `json:"accounts"`
	Bills      int64    `json:"bills"`
	Entries    int64    `json:"entries"`
	Wrong      int64    `json:"wrong"`
	Mismatches []string `json:"mismatches,omitempty"` // The first of them.
	Error      string   `json:"error,omitempty"`      // Why it could not finish.
}

// Pending reports whether it has been asked for and has not finished.
func (v Verification) Pending() bool { return !v.AskedAt.IsZero() && v.FinishedAt.IsZero() }

// abandonedAfter is how long a server may be silent before another starts afresh.
const abandonedAfter = 5 * time.Minute

// Waiting reports whether it needs a server.
func (v Verification) Waiting(now time.Time) bool {
	return v.Pending() && now.Sub(v.SeenAt) > abandonedAfter
}
