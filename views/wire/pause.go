package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/overdue"
)

// Pause is a pause of collections.
type Pause struct {
	Account   billing.AccountID `json:"account,omitempty" doc:"Absent if it is of every account."`
	Until     time.Time         `json:"until"`
	Reason    string            `json:"reason"`
	StartedAt time.Time         `json:"started_at"`
	StartedBy string            `json:"started_by"`
}

// NewPause converts a pause of collections.
func NewPause(p overdue.Pause) Pause {
	return Pause{
		Account: p.Account, Until: p.Until.UTC(), Reason: p.Reason, StartedAt: p.StartedAt.UTC(),
		StartedBy: p.StartedBy,
	}
}

// PauseEffect is a pause with what it postpones.
type PauseEffect struct {
	Pause
	OverdueAccounts int64      `json:"overdue_accounts"`
	Expiring        int64      `json:"expiring_subscriptions" doc:"Those that end during the pause."`
	Suspended       int64      `json:"suspended_resources" doc:"They stay suspended until they are paid for."`
	Releases        int64      `json:"postponed_releases"`
	Before          *Deadlines `json:"before,omitempty" doc:"One account's next deadlines without this pause."`
	After           *Deadlines `json:"after,omitempty" doc:"The same after it, if nothing is paid."`
}

// Deadlines are an account's next suspension for debt, and next release.
type Deadlines struct {
	SuspendAt *time.Time `json:"suspend_at"`
	ReleaseAt *time.Time `json:"release_at"`
}

// NewPauseEffect converts a pause with what it postpones.
func NewPauseEffect(e overdue.PauseEffect) PauseEffect {
	effect := PauseEffect{
		Pause: NewPause(e.Pause), OverdueAccounts: e.OverdueAccounts, Expiring: e.Expiring, Suspended: e.Suspended,
		Releases: e.Releases,
	}
	if e.Account != "" {
		effect.Before = newDeadlines(e.Before)
		effect.After = newDeadlines(e.After)
	}
	return effect
}

func newDeadlines(d overdue.Deadlines) *Deadlines {
	return &Deadlines{SuspendAt: optionalTime(d.SuspendAt, time.UTC), ReleaseAt: optionalTime(d.ReleaseAt, time.UTC)}
}
