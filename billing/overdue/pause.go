package overdue

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
)

// The rules that can refuse a request about collections.
const (
	CollectionsPaused billing.ReasonCode = "collections_paused"
	NotPaused         billing.ReasonCode = "not_paused"
)

// maxPauseDays keeps a mistyped year from stopping collections for good.
const maxPauseDays = 366

// Pause stops suspensions, releases, card charges and notices of debt until a time. Settlement goes on.
type Pause struct {
	Account   billing.AccountID // Empty for every account.
	Until     time.Time
	Reason    string
	StartedAt time.Time
	StartedBy string
}

// CheckUntil refuses an end that is not in the coming year.
func (p Pause) CheckUntil(now time.Time) error {
	switch {
	case p.Until.IsZero():
		return billing.Invalidf("until", "is missing")
	case !p.Until.After(now):
		return billing.Invalidf("until", "must be after the current time, %s", now.Format(time.RFC3339))
	case p.Until.Sub(now) > maxPauseDays*day:
		return billing.Invalidf("until", "is more than %d days in the future", maxPauseDays)
	}
	return nil
}

// Check refuses a pause without a usable end or without a reason.
func (p Pause) Check(now time.Time) error {
	if strings.TrimSpace(p.Reason) == "" {
		return cmp.Or(p.CheckUntil(now), billing.Invalidf("reason", "is missing"))
	}
	return cmp.Or(p.CheckUntil(now), billing.CheckText("reason", p.Reason))
}

// PauseEffect describes what a pause of collections postpones.
type PauseEffect struct {
	Pause
	OverdueAccounts int64 // They get no reminders, and nothing more is suspended.
	Expiring        int64 // Subscriptions that end during the pause.
	Suspended       int64 // Resources that stay suspended for debt or expiry.
	Releases        int64 // The suspended resources whose release is postponed.
	// For one account: its next deadlines without the pause, and with it if nothing is paid.
	Before, After Deadlines
}

// Deadlines are an account's next suspension for debt and next release. Either may be zero.
type Deadlines struct{ SuspendAt, ReleaseAt time.Time }

// IsRestartDue reports whether a pause has ended and the account's deadlines have yet to restart.
func IsRestartDue(s billing.Standing, now time.Time) bool {
	return !s.IsPaused(now) && s.RestartedAt.Before(s.PausedUntil)
}

// Restart makes every wait run again from now, if a pause has ended. It is now,
// not the end of the pause, because that is when the fresh notices go out.
func Restart(s billing.Standing, now time.Time) billing.Standing {
	if !IsRestartDue(s, now) {
		return s
	}
	s.RestartedAt = now
	if s.RemindedAt.Equal(now) { // That reminder stated a deadline from before the pause.
		s.RemindedAt = time.Time{}
	}
	return s
}

// IsPostponed reports whether a notice names a coming suspension or release that a pause has since postponed.
func IsPostponed(n notice.Notice, s billing.Standing, now time.Time) bool {
	kinds := []notice.Kind{notice.Overdue, notice.Expired, notice.Suspended, notice.ReleaseWarning}
	threatens := slices.Contains(kinds, n.Kind)
	paused := s.IsPaused(now) || n.At.Before(s.RestartedAt)
	return threatens && paused && n.Facts.Deadline.After(now)
}

// Deadlines returns the account's next suspension for debt and its next release.
func (d Dunning) Deadlines() Deadlines {
	next := Deadlines{SuspendAt: NextSuspension(d.Catalog, d.runningProducts(), d.Account.Standing, d.Now)}
	for _, r := range d.Resources {
		next.ReleaseAt = Upcoming(d.Now, next.ReleaseAt, r.Release.At)
	}
	return next
}

// DeadlinesAfter returns the account's next deadlines once a pause has ended at a time with nothing paid.
func (d Dunning) DeadlinesAfter(pauseEnd time.Time) Deadlines {
	d.Now, d.Account.Standing.PausedUntil = pauseEnd, pauseEnd
	d.Account.Standing = Restart(d.Account.Standing, pauseEnd)
	var next Deadlines
	for _, product := range d.runningProducts() {
		// A suspension without a wait falls on the restart itself.
		next.SuspendAt = Upcoming(pauseEnd.Add(-billing.Precision), next.SuspendAt,
			PolicyOf(d.Catalog, product).SuspendAt(d.Account.Standing))
	}
	for _, r := range d.Resources {
		at, _ := d.caseOf(r.Product).ReleaseAt(r)
		release, _ := Advance(billing.Deadline{}, at, notice.Reach{}, pauseEnd)
		next.ReleaseAt = Upcoming(pauseEnd, next.ReleaseAt, release.At)
	}
	return next
}
