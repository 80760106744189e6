// Package overdue decides when an account is warned, and when its resources
// are suspended and released, for debt or for expiry.
package overdue

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/notice"
)

const day = 24 * time.Hour

// RecentSince returns the time after which a period must end for its bill to count toward LowMark. That selects the
// last 24 hourly bills, or the last daily or monthly one.
func RecentSince(b *book.Book, now time.Time) time.Time {
	settled := now.Add(-b.CloseAfter)
	if b.Cycle == calendar.Hour {
		return settled.Add(-day)
	}
	return b.Period(settled).Start.Add(-billing.Precision)
}

// LowMark returns the balance below which a warning is sent: the book's warn_periods times the mean of the recent
// bills, which total recent over so many periods.
func LowMark(b *book.Book, recent money.Amount, periods int64) money.Amount {
	need := recent.Number().Share(exact.Int(int64(b.Overdue.WarnPeriods)), exact.Int(periods))
	mark, err := b.Rounding.With(exact.Up).Round(need)
	if err != nil {
		return money.Limit
	}
	return mark
}

// Rearm returns the account's standing with each low-balance warning reset if the balance is back at its threshold,
// so that it can be sent again.
func Rearm(a billing.Account) billing.Standing {
	s := a.Standing
	a = a.BeforeRounding()
	s.WarnedLow = s.WarnedLow && a.Available() < s.LowMark
	s.WarnedThreshold = s.WarnedThreshold && a.Unspent() < a.Threshold
	return s
}

// DueWarnings returns the warnings of a low balance that an account has not been sent, and should be.
func DueWarnings(a billing.Account) (due []notice.Kind) {
	if a.HasTerms() {
		return nil
	}
	a = a.BeforeRounding()
	if s := a.Standing; !s.WarnedLow && s.LowMark > 0 && a.Available() < s.LowMark {
		due = append(due, notice.LowBalance)
	}
	if !a.Standing.WarnedThreshold && a.Threshold > 0 && a.Unspent() < a.Threshold {
		due = append(due, notice.BalanceThreshold)
	}
	return due
}

// CheckBalance returns an account's standing now, and the kinds of notice that are due. Reminders of a debt stop at
// remindersEnd, unless that is zero.
func CheckBalance(a billing.Account, remindersEnd, now time.Time) (billing.Standing, []notice.Kind) {
	s := a.Standing
	due := DueWarnings(a)
	s.WarnedLow = s.WarnedLow || slices.Contains(due, notice.LowBalance)
	s.WarnedThreshold = s.WarnedThreshold || slices.Contains(due, notice.BalanceThreshold)
	if a.Owed() == 0 {
		s.OverdueSince, s.RemindedAt = time.Time{}, time.Time{}
		return s, due
	}
	s.OverdueSince = calendar.Soonest(s.OverdueSince, now)
	if !s.IsPaused(now) { // The notice of the debt says more.
		due = slices.DeleteFunc(due, func(kind notice.Kind) bool { return kind == notice.LowBalance })
	}
	ended := !s.RemindedAt.IsZero() && !remindersEnd.IsZero() && !now.Before(remindersEnd)
	if IsReminderDue(s, now) && !ended {
		s.RemindedAt = now
		due = append(due, notice.Overdue)
	}
	return s, due
}

// SuspendAt returns when an overdue account's resources are suspended, for a product whose book has only one
// version. Policy.SuspendAt is the general form.
func SuspendAt(b *book.Book, s billing.Standing) time.Time { return onlyVersion(b).SuspendAt(s) }
