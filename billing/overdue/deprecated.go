package overdue

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
)

// Outlook is an account's balance and spending rate, and what will happen next.
//
// Deprecated: use AccountStatus.
type Outlook = AccountStatus

// Judge returns an account's standing and the notices that are due, with no end to its reminders.
//
// Deprecated: use CheckBalance.
func Judge(a billing.Account, now time.Time) (billing.Standing, []notice.Kind) {
	return CheckBalance(a, time.Time{}, now)
}
