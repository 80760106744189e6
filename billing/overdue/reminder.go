package overdue

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/notice"
)

const (
	week = 7 * day
	// remindersLast is how long an account that has nothing left to lose is reminded of its debt.
	remindersLast = 90 * day
)

// NextReminder is when an overdue account is next told so, or the zero time: at
// once, daily for a week, and weekly after that. A restart begins that again.
func NextReminder(s billing.Standing) time.Time {
	if s.OverdueSince.IsZero() {
		return time.Time{}
	}
	start := calendar.Later(s.OverdueSince, s.RestartedAt)
	switch {
	case s.RemindedAt.Before(start):
		return start
	case s.RemindedAt.Sub(start) < week:
		return s.RemindedAt.Add(day)
	}
	return s.RemindedAt.Add(week)
}

// IsReminderDue reports whether the schedule calls for a notice of the debt now.
func IsReminderDue(s billing.Standing, now time.Time) bool {
	return !s.OverdueSince.IsZero() && !s.IsPaused(now) && !now.Before(NextReminder(s))
}

// RemindersEnd is when reminders stop for an account that has no live resource.
// For a debt that began later than that, they count from the debt.
func RemindersEnd(s billing.Standing, lastRelease time.Time) time.Time {
	if end := lastRelease.Add(remindersLast); end.After(s.OverdueSince) {
		return end
	}
	return s.OverdueSince.Add(remindersLast)
}

// NextSuspension is when a debt next stops resources, given the products of
// those that it has not stopped yet. It is zero if it will not, or is paused.
func NextSuspension(books *catalog.Catalog, running []billing.ProductID, s billing.Standing, now time.Time) time.Time {
	var next time.Time
	if s.IsPaused(now) || IsRestartDue(s, now) {
		return next
	}
	for _, product := range running {
		next = Upcoming(now, next, PolicyOf(books, product).SuspendAt(s))
	}
	return next
}

// DebtFacts is what an overdue account is told.
func DebtFacts(books *catalog.Catalog, running []billing.ProductID, a billing.Account, now time.Time) notice.Facts {
	return notice.Facts{Amount: a.Owed(), Deadline: NextSuspension(books, running, a.Standing, now)}
}

// Upcoming returns the soonest of the times that are after now, or the zero time.
func Upcoming(now time.Time, times ...time.Time) time.Time {
	var next time.Time
	for _, t := range times {
		if t.After(now) {
			next = calendar.Soonest(next, t)
		}
	}
	return next
}
