package overdue

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/subscription"
)

// Case is what decides the fate of an account's resources of one product.
type Case struct {
	Book          *book.Book
	Standing      billing.Standing
	Subscriptions []subscription.Subscription
	Now           time.Time
}

// Holds returns what holds a resource now. A new hold starts now, never earlier.
func (c Case) Holds(r billing.Resource) billing.Holds {
	suspendAt := SuspendAt(c.Book, c.Standing)
	covered := c.Book.Plan(r.Plan).Prepaid == nil ||
		slices.ContainsFunc(c.Subscriptions, func(s subscription.Subscription) bool { return s.Serves(r) && s.Covers(c.Now) })
	return billing.Holds{
		Debt:   c.hold(r.Holds.Debt, !suspendAt.IsZero() && !c.Now.Before(suspendAt)),
		Expiry: c.hold(r.Holds.Expiry, !covered),
		Admin:  r.Holds.Admin,
	}
}

func (c Case) hold(since time.Time, applies bool) time.Time {
	if !applies {
		return time.Time{}
	}
	return calendar.Soonest(since, c.Now)
}

// ReleaseAt returns when, and why, a resource's holds call for its release.
// The time is zero if they never do.
func (c Case) ReleaseAt(r billing.Resource) (time.Time, billing.Cause) {
	var forDebt, forExpiry time.Time
	if from := r.Holds.Debt; !from.IsZero() {
		for _, s := range c.Subscriptions {
			if s.Serves(r) {
				from = calendar.Later(from, s.ExpiresAt) // A paid term is never cut short.
			}
		}
		forDebt = c.Book.Overdue.ReleaseAfter.After(from)
	}
	if !r.Holds.Expiry.IsZero() {
		forExpiry = c.Book.Renewal.ReleaseAfter.After(r.Holds.Expiry)
	}
	at := calendar.Soonest(forDebt, forExpiry)
	switch {
	case at.IsZero():
		return at, ""
	case at.Equal(forExpiry):
		return calendar.Later(at, r.KeepUntil), billing.ByExpiry
	}
	return calendar.Later(at, r.KeepUntil), billing.ByDebt
}

// ReleaseSubscriptionAt returns when an expired subscription is released, or the zero time.
func (c Case) ReleaseSubscriptionAt(s subscription.Subscription) time.Time {
	if s.State != subscription.Expired {
		return time.Time{}
	}
	return c.Book.Renewal.ReleaseAfter.After(s.LockedAt)
}
