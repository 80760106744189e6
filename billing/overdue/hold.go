package overdue

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/subscription"
)

// Case is the input that decides when an account's resources of one product are suspended and released.
type Case struct {
	Book          *book.Book // The version in force.
	Standing      billing.Standing
	Subscriptions []subscription.Subscription // Soonest expiry first.
	Now           time.Time
	Policy        Policy // If it is empty, Book is the only version.
	// Excess has the resources that lack units, although a subscription to their plan is running.
	Excess map[billing.ResourceID]bool
}

func (c Case) policy() Policy {
	if len(c.Policy) == 0 {
		return onlyVersion(c.Book)
	}
	return c.Policy
}

// Holds returns the holds that a resource should have now. A new hold starts now, never earlier, and none starts
// while collections are paused.
func (c Case) Holds(r billing.Resource) billing.Holds {
	holds := billing.Holds{Admin: r.Holds.Admin}
	if !c.Standing.OverdueSince.IsZero() {
		holds.Debt = c.hold(r.Holds.Debt, c.policy().SuspendAt(c.Standing))
	}
	covers := func(s subscription.Subscription) bool { return s.Serves(r) && s.Covers(c.Now) }
	if c.Book.Plan(r.Plan).Prepaid != nil && (c.Excess[r.ID] || !slices.ContainsFunc(c.Subscriptions, covers)) {
		holds.Expiry = c.hold(r.Holds.Expiry, c.Now)
	}
	return holds
}

// hold keeps a hold that has begun, or begins one that is due.
func (c Case) hold(since, due time.Time) time.Time {
	if since.IsZero() && !due.IsZero() && !c.Now.Before(due) && !c.Standing.IsPaused(c.Now) {
		return c.Now
	}
	return since
}

// ReleaseAt returns when, and why, a resource's holds call for its release.
// The time is zero if they never do, or while collections are paused.
func (c Case) ReleaseAt(r billing.Resource) (time.Time, billing.Cause) {
	from := r.Holds.Debt
	for _, s := range c.Subscriptions {
		if !from.IsZero() && s.Serves(r) {
			from = calendar.Later(from, s.ExpiresAt) // A paid term is never cut short.
		}
	}
	forDebt := c.releaseAfter(from, debtRelease)
	forExpiry := c.releaseAfter(r.Holds.Expiry, expiryRelease)
	at := calendar.Soonest(forDebt, forExpiry)
	cause := billing.ByDebt
	if at.IsZero() {
		return at, ""
	}
	if at.Equal(forExpiry) {
		cause = billing.ByExpiry
	}
	return notBefore(calendar.Later(at, r.KeepUntil), r.Release), cause
}

// ReleaseSubscriptionAt returns when an expired subscription is released, or the zero time.
func (c Case) ReleaseSubscriptionAt(s subscription.Subscription) time.Time {
	if s.State != subscription.Expired {
		return time.Time{}
	}
	return notBefore(c.releaseAfter(s.LockedAt, expiryRelease), s.Release)
}

func (c Case) releaseAfter(start time.Time, wait waitOf) time.Time {
	if c.Standing.IsPaused(c.Now) {
		return time.Time{}
	}
	return c.policy().deadline(start, c.Standing.RestartedAt, wait)
}

// notBefore keeps a release from moving earlier than its announced date, as a cancellation or a second hold would
// make it. After the last warning, Advance ensures that.
func notBefore(at time.Time, announced billing.Deadline) time.Time {
	if at.IsZero() || announced.Warning != 0 {
		return at
	}
	return calendar.Later(at, announced.At)
}
