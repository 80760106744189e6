package overdue

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
)

// ExpiryFacts returns the facts for a notice about a subscription's coming or past expiry. They warn of a
// suspension only if there will be one.
func (d Dunning) ExpiryFacts(s subscription.Subscription) notice.Facts {
	facts := notice.Facts{Product: s.Product, Subscription: s.ID, Date: s.ExpiresAt, Trial: s.EndsWithTrial()}
	stopsAt := calendar.Later(s.ExpiresAt, d.Now)
	if s.State == subscription.Expired {
		stopsAt = calendar.Later(s.LockedAt, d.Now)
	}
	h := d.holdings(s.Product)
	losing := d.losingCover(h, s, stopsAt)
	if facts.FallingBack = len(d.fallingBack(h, losing)); facts.FallingBack > 0 {
		facts.Plan = h.Book.Renewal.FallBack
	}
	facts.NoImpact = len(losing) == facts.FallingBack
	if s.State == subscription.Expired && len(losing) > 0 {
		facts.Deadline = s.LockedAt
	}
	return facts
}

// NextAttempt is the attempt to announce after a failed renewal. It is zero if
// there is none, or if the subscription will have been released by then.
func (p Policy) NextAttempt(s subscription.Subscription, standing billing.Standing) time.Time {
	lockedAt := s.ExpiresAt
	if s.State == subscription.Expired {
		lockedAt = s.LockedAt
	}
	next := p.NextRenewalStep(s)
	release := p.deadline(lockedAt, calendar.Later(standing.RestartedAt, standing.PausedUntil), expiryRelease)
	if !release.IsZero() && next.After(calendar.Later(release, s.Release.At)) {
		return time.Time{}
	}
	return next
}

// isReplaced reports whether another subscription to the same plan and region is paid for beyond a time.
func (d Dunning) isReplaced(s subscription.Subscription, past time.Time) bool {
	return slices.ContainsFunc(d.Subscriptions, func(other subscription.Subscription) bool {
		return other.ID != s.ID && samePlanAndRegion(other, s) &&
			other.State == subscription.Active && other.ExpiresAt.After(past)
	})
}

func samePlanAndRegion(a, b subscription.Subscription) bool {
	return a.Product == b.Product && a.Plan == b.Plan && a.Region == b.Region
}

// expiredDuringPause reports whether a pause that has now ended kept the resources of the i-th subscription from
// being suspended.
func (d Dunning) expiredDuringPause(i int) bool {
	s := d.Subscriptions[i]
	standing := d.Account.Standing
	if s.State != subscription.Expired || standing.IsPaused(d.Now) || s.LockedAt.After(standing.PausedUntil) {
		return false
	}
	outlasted := slices.ContainsFunc(d.Subscriptions[i+1:], func(other subscription.Subscription) bool {
		return samePlanAndRegion(other, s)
	})
	running := slices.ContainsFunc(d.Resources, func(r billing.Resource) bool {
		return s.Serves(r) && r.Holds.Expiry.IsZero()
	})
	return running && !outlasted
}
