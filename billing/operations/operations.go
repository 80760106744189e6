// Package operations holds the state of the installation that the staff are shown: jobs, verification, restores and
// the clock.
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
	Done  int    // How many items it processed.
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

// Verification is a run of verify that was started from the console. Its times are real, even in a sandbox. It is
// stored as JSON, so the names are fixed.
type Verification struct {
	AskedAt    time.Time `json:"asked_at,omitzero"`
	Asker      string    `json:"asker,omitempty"`
	SeenAt     time.Time `json:"seen_at,omitzero"` // When a server last worked on it.
	FinishedAt time.Time `json:"finished_at,omitzero"`

	Total      int64    `json:"total"` // The number of accounts when it started.
	Accounts   int64    `json:"accounts"`
	Bills      int64    `json:"bills"`
	Entries    int64    `json:"entries"`
	Wrong      int64    `json:"wrong"`
	Mismatches []string `json:"mismatches,omitempty"` // The first few mismatches.
	Error      string   `json:"error,omitempty"`      // Why it could not finish.
}

// Pending reports whether a verification has been requested and has not finished.
func (v Verification) Pending() bool { return !v.AskedAt.IsZero() && v.FinishedAt.IsZero() }

// abandonedAfter is how long a server can go without reporting progress before another starts over.
const abandonedAfter = 5 * time.Minute

// Waiting reports whether the verification is pending and no server is working on it.
func (v Verification) Waiting(now time.Time) bool {
	return v.Pending() && now.Sub(v.SeenAt) > abandonedAfter
}
