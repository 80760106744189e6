package notice

import (
	"slices"

	"meterbook/billing"
)

// supersededBy lists, for each kind of notice that describes a temporary state, the kinds that make it outdated.
// The other kinds record an event, and stay true.
var supersededBy = map[Kind][]Kind{
	LowBalance:         {LowBalance, Overdue, PaymentReceived, CardCharged},
	BalanceThreshold:   {BalanceThreshold, Overdue, PaymentReceived, CardCharged},
	Overdue:            {Overdue},
	InvoiceDue:         {Overdue, PaymentReceived, CardCharged},
	Suspended:          {Resumed, Released},
	Resumed:            {Suspended, Blocked, Released},
	Blocked:            {Unblocked, Resumed, Released},
	Unblocked:          {Blocked, Suspended, Released},
	QuotaReached:       {QuotaReached},
	IncludedReached:    {IncludedReached},
	ExpiryReminder:     {ExpiryConfirmation, Renewed, Expired},
	ExpiryConfirmation: {ExpiryReminder, Renewed, Expired},
	RenewalFailed:      {RenewalFailed, Renewed},
	Expired:            {Renewed},
	PaymentFailed:      {PaymentReceived, CardCharged},
	CardNeedsCustomer:  {PaymentReceived, CardCharged},
}

// Since is what has happened to an account since a notice was issued.
type Since struct {
	Later   []Notice // The later notices to the same recipient.
	Overdue bool     // The account is overdue now.
	Awaited bool     // A release is waiting for this very notice to arrive.
}

// IsSuperseded reports whether a delayed notice would mislead its reader, and so must not be sent.
// A last warning is never superseded while a release waits for it, and always once none does.
func (n Notice) IsSuperseded(since Since) bool {
	switch {
	case n.Kind == ReleaseWarning:
		return !since.Awaited
	case n.Kind == Overdue && !since.Overdue:
		return true
	}
	var found bool
	var count int
	var named []billing.ResourceID
	for _, later := range since.Later {
		if later.supersedes(n) {
			found = true
			count += later.Facts.Count
			named = append(named, later.Facts.Resources...)
		}
	}
	// The notice still matters if even one of its resources is in none of the later ones.
	unmentioned := func(id billing.ResourceID) bool { return !slices.Contains(named, id) }
	return found && count >= n.Facts.Count && !slices.ContainsFunc(n.Facts.Resources, unmentioned)
}

// supersedes reports whether a notice outdates an earlier one, for the resources that it names.
func (n Notice) supersedes(earlier Notice) bool {
	if earlier.Kind == Blocked && n.Kind == Resumed && n.Facts.OtherHolds {
		return false
	}
	f, g := earlier.Facts, n.Facts
	return slices.Contains(supersededBy[earlier.Kind], n.Kind) && matches(f.Product, g.Product) &&
		matches(f.Subscription, g.Subscription) && matches(f.Meter, g.Meter) && matches(f.Charge, g.Charge)
}

// matches reports whether two notices' ids can be of the same subject. An empty one matches any.
func matches[ID ~string](a, b ID) bool { return a == "" || b == "" || a == b }

// IsDelayed reports whether a pending delivery has been put off, for its own failure or that of an earlier one.
func (d Delivery) IsDelayed() bool { return d.Attempts > 0 || d.NextAt.After(d.Notice.At) }

// Supersede ends a delivery without sending it.
func (d *Delivery) Supersede() { d.Progress = Progress{State: Superseded, Attempts: d.Attempts} }
