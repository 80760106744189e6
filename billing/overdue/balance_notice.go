package overdue

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
)

// CheckDebtReminder refuses an admin's reminder of a debt if the account is not overdue, or collections are paused.
func CheckDebtReminder(a billing.Account, now time.Time) error {
	switch {
	case !a.IsOverdue():
		return billing.Refuse(billing.Because(billing.NotOverdue, "the account %s is not overdue", a.ID).
			About(string(a.ID), "", ""))
	case a.Standing.IsPaused(now):
		return billing.Refuse(billing.Because(CollectionsPaused, "collections are paused for the account %s until %s",
			a.ID, a.Standing.PausedUntil.Format(time.RFC3339)).About(string(a.ID), "", ""))
	}
	return nil
}

// WarningFacts returns the facts for a LowBalance or BalanceThreshold notice: the amount that the balance fell below.
func WarningFacts(kind notice.Kind, a billing.Account) notice.Facts {
	if kind == notice.BalanceThreshold {
		return notice.Facts{Amount: a.Threshold, Unbilled: a.Unbilled}
	}
	return notice.Facts{Amount: a.Standing.LowMark, Unbilled: a.Unbilled}
}

// MovesDeadlines reports whether a change of standing can move an account's reminders, suspensions or releases.
func MovesDeadlines(before, after billing.Standing) bool {
	return !after.RemindedAt.Equal(before.RemindedAt) || !after.OverdueSince.Equal(before.OverdueSince)
}
