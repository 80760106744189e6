package overdue

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

// Outlook is where an account stands, and what happens next if nothing is paid.
type Outlook struct {
	Account   billing.Account
	Daily     money.Amount // What its usage has cost a day, lately.
	SuspendAt time.Time    // The next suspension for debt.
	Suspended int64        // How many resources are suspended, for any cause.
	ReleaseAt time.Time    // The next release of one of them.
	Unread    int64        // Notices.
}

// DaysLeft is how long the balance lasts at the recent rate, if there is one.
func (o Outlook) DaysLeft() (days int64, known bool) {
	if o.Daily <= 0 {
		return 0, false
	}
	return int64(max(o.Account.Balance(), 0) / o.Daily), true
}
