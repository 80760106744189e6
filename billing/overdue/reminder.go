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
	// reminderWindow is how long reminders of a debt continue after the account's last resource was released.
	reminderWindow = 90 * day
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

// RemindersEnd returns when reminders stop for an account that has no live resource: 90 days after its last release
// or, for a debt that began later than that, 90 days after the debt began.
func RemindersEnd(s billing.Standing, lastRelease time.Time) time.Time {
	if end := lastRelease.Add(reminderWindow); end.After(s.OverdueSince) {
		return end
	}
	return s.OverdueSince.Add(reminderWindow)
}

// NextSuspension returns when a debt next suspends resources, given the products of those that are still running.
// It returns the zero time if it never will, or if collections are paused.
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

// DebtFacts returns the facts for a notice that an account is overdue.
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
