// Package overdue decides when an account is warned, and when its resources
// are suspended and released, for debt or for expiry.
package overdue

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/notice"
)

const day = 24 * time.Hour

// RecentSince is the time after which a period must end for its bill to count
// toward the low mark: a day of them, or the last month's.
func RecentSince(b *book.Book, now time.Time) time.Time {
	settled := now.Add(-b.CloseAfter)
	if b.Cycle == calendar.Hour {
		return settled.Add(-day)
	}
	return b.Period(settled).Start.Add(-billing.Precision)
}

// LowMark is what a product's next bills need, given its recent ones.
func LowMark(b *book.Book, recent money.Amount, periods int64) money.Amount {
	need := recent.Number().Share(exact.Int(int64(b.Overdue.WarnPeriods)), exact.Int(periods))
	mark, err := b.Rounding.With(exact.Up).Round(need)
	if err != nil {
		return money.Limit
	}
	return mark
}

// Rearm lets a warning be given again once money in has passed its mark.
func Rearm(a billing.Account) billing.Standing {
	s := a.Standing
	s.WarnedLow = s.WarnedLow && a.Balance()+a.CreditLimit < s.LowMark
	s.WarnedThreshold = s.WarnedThreshold && a.Balance() < a.Threshold
	return s
}

// Judge is CheckBalance for an account whose reminders never end.
func Judge(a billing.Account, now time.Time) (billing.Standing, []notice.Kind) {
	return CheckBalance(a, time.Time{}, now)
}

// CheckBalance returns an account's standing now, and the notices that it is
// owed. It gets no reminder of a debt from remindersEnd on, unless that is zero.
func CheckBalance(a billing.Account, remindersEnd, now time.Time) (billing.Standing, []notice.Kind) {
	s := a.Standing
	var owed []notice.Kind
	if !s.WarnedLow && s.LowMark > 0 && a.Balance()+a.CreditLimit < s.LowMark {
		s.WarnedLow, owed = true, append(owed, notice.LowBalance)
	}
	if !s.WarnedThreshold && a.Threshold > 0 && a.Balance() < a.Threshold {
		s.WarnedThreshold, owed = true, append(owed, notice.BalanceThreshold)
	}
	if a.Owed() == 0 {
		s.OverdueSince, s.RemindedAt = time.Time{}, time.Time{}
		return s, owed
	}
	s.OverdueSince = calendar.Soonest(s.OverdueSince, now)
	ended := !s.RemindedAt.IsZero() && !remindersEnd.IsZero() && !now.Before(remindersEnd)
	if IsReminderDue(s, now) && !ended {
		s.RemindedAt, owed = now, append(owed, notice.Overdue)
	}
	return s, owed
}

// SuspendAt is Policy.SuspendAt for a product that has one version.
func SuspendAt(b *book.Book, s billing.Standing) time.Time { return onlyVersion(b).SuspendAt(s) }
