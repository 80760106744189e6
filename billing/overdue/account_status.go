package overdue

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

// AccountStatus is an account's balance and spending rate, and what will happen next if nothing is paid.
type AccountStatus struct {
	Account   billing.Account
	Daily     money.Amount // Its recent usage cost per day.
	SuspendAt time.Time    // The next suspension for debt.
	Suspended int64        // How many resources are suspended, for any cause.
	Blocked   int64        // How many resources have been announced as blocked.
	ReleaseAt time.Time    // The next release of a suspended resource.
	Unread    int64        // How many notices are unread.
	Has       History
}

// History says which kinds of thing an account has ever had.
type History struct{ Resources, Subscriptions, Bills, Notices bool }

// DaysLeft returns how many days the balance, less any unbilled usage, lasts at the recent rate. It is unknown without
// recent usage, and for an account on payment terms, whose balance need not last.
func (o AccountStatus) DaysLeft() (days int64, known bool) {
	if o.Daily <= 0 || o.Account.HasTerms() {
		return 0, false
	}
	return int64(max(o.Account.Unspent(), 0) / o.Daily), true
}
