package overdue_test

import (
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/overdue"
)

// reminderDays checks a debt from 1 January on every day of a year, and returns the days with a notice.
func reminderDays(lastRelease, pauseFrom, pauseUntil string) (days []int) {
	a := billing.Account{Cash: -money.Unit}
	for day := range 365 {
		now := at("01-01").AddDate(0, 0, day)
		if pauseFrom != "" && now.Equal(at(pauseFrom)) {
			a.Standing.PausedUntil = at(pauseUntil)
		}
		var end time.Time
		if !now.Before(at(lastRelease)) {
			end = overdue.RemindersEnd(a.Standing, at(lastRelease))
		}
		a.Standing = overdue.Restart(a.Standing, now)
		standing, owed := overdue.CheckBalance(a, end, now)
		a.Standing = standing
		if len(owed) > 0 {
			days = append(days, day)
		}
	}
	return days
}

func TestRemindersThinOutAndEnd(t *testing.T) {
	for _, c := range []struct{ name, lastRelease, pauseFrom, pauseUntil, want string }{
		{"released on day 10", "01-11", "", "", "[0 1 2 3 4 5 6 7 14 21 28 35 42 49 56 63 70 77 84 91 98]"},
		{"paused from day 3 to 80", "01-11", "01-04", "03-22", "[0 1 2 80 81 82 83 84 85 86 87 94]"},
		{"paused after they have ended", "01-02", "06-01", "06-04", "[0 1 2 3 4 5 6 7 14 21 28 35 42 49 56 63 70 77 84]"},
		{"paused from the start until after their end", "01-02", "01-01", "05-01", "[120]"},
	} {
		same(t, c.name, reminderDays(c.lastRelease, c.pauseFrom, c.pauseUntil), c.want)
	}
}

func TestADebtLongAfterTheLastReleaseIsRemindedOfToo(t *testing.T) {
	s := billing.Standing{OverdueSince: at("07-01")}
	same(t, "released half a year before", local(overdue.RemindersEnd(s, at("01-01"))), "09-29 00:00")
	same(t, "never had a resource", local(overdue.RemindersEnd(s, time.Time{})), "09-29 00:00")
}
