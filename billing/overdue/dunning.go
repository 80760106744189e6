package overdue

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
)

// Dunning is the input that decides which of an account's resources and subscriptions are suspended, resumed,
// warned about and released.
type Dunning struct {
	Catalog       *catalog.Catalog
	Account       billing.Account
	Resources     []billing.Resource                // The resources that have not been released.
	Subscriptions []subscription.Subscription       // The unreleased subscriptions, soonest expiry first.
	Warnings      map[billing.NoticeID]notice.Reach // The delivery status of their last warnings.
	Now           time.Time
}

// Decision is the account's state after dunning, with the notices to send.
type Decision struct {
	Dunning
	Notices []*Notice
	Stalled []Stalled

	// awaited has, for each subscription, the last release among its resources. It is not released before them.
	awaited map[billing.SubscriptionID]time.Time
	excess  map[billing.ProductID]map[billing.ResourceID]bool // The Excess of each product's Case.
}

// Stalled is a release that is on hold because its last warning reached nobody.
type Stalled struct {
	Product billing.ProductID
	Warning billing.NoticeID
}

// Decide takes every step that is due. Resources and subscriptions keep their order.
func (d Dunning) Decide() *Decision {
	d.Resources = slices.Clone(d.Resources)
	d.Subscriptions = slices.Clone(d.Subscriptions)
	next := &Decision{
		Dunning: d, awaited: map[billing.SubscriptionID]time.Time{},
		excess: map[billing.ProductID]map[billing.ResourceID]bool{},
	}
	next.announceNewSuspension()
	for i := range next.Subscriptions {
		if s := &next.Subscriptions[i]; next.expiredDuringPause(i) {
			s.LockedAt = d.Now.Add(subscription.Grace)
			next.Notices = append(next.Notices, &Notice{Kind: notice.Expired, Facts: next.ExpiryFacts(*s)})
		}
	}
	for _, s := range d.Subscriptions {
		if _, done := next.excess[s.Product]; !done {
			next.fallBack(s.Product)
		}
	}
	for i := range next.Resources {
		next.decideResource(&next.Resources[i])
	}
	for i := range next.Subscriptions {
		next.decideSubscription(&next.Subscriptions[i])
	}
	return next
}

// NextStep returns when the next decision or reminder is due if nothing else changes, or the zero time.
func (d Dunning) NextStep() time.Time {
	standing := d.Account.Standing
	next := Upcoming(d.Now, standing.PausedUntil, NextReminder(standing),
		NextSuspension(d.Catalog, d.runningProducts(), standing, d.Now))
	for _, r := range d.Resources {
		next = Upcoming(d.Now, next, NextStep(r.Release))
	}
	for _, s := range d.Subscriptions {
		next = Upcoming(d.Now, next, s.ExpiresAt, s.LockedAt, NextStep(s.Release), s.Release.At)
		policy := PolicyOf(d.Catalog, s.Product)
		next = Upcoming(d.Now, next, policy.NextRenewalStep(s), policy.nextTrialReminder(s), s.NextChangeAt())
	}
	return next
}

func (d Dunning) caseOf(product billing.ProductID) Case {
	return Case{
		Book: d.Catalog.At(product, d.Now).Book, Policy: PolicyOf(d.Catalog, product),
		Standing: d.Account.Standing, Subscriptions: d.Subscriptions, Now: d.Now,
	}
}

// runningProducts returns the products of the resources that are not suspended for debt.
func (d Dunning) runningProducts() (products []billing.ProductID) {
	for _, r := range d.Resources {
		if r.Holds.Debt.IsZero() && r.ReleasedAt.IsZero() && !slices.Contains(products, r.Product) {
			products = append(products, r.Product)
		}
	}
	return products
}

// announceNewSuspension sends a notice of the debt at once if a new version of a book has introduced a suspension.
// The next regular reminder might come after it.
func (d *Decision) announceNewSuspension() {
	standing := &d.Account.Standing
	if !d.Account.IsOverdue() || standing.IsPaused(d.Now) {
		return
	}
	isNew := func(product billing.ProductID) bool {
		p := PolicyOf(d.Catalog, product)
		return !p.SuspendAt(*standing).IsZero() && p.publishedBy(standing.RemindedAt).SuspendAt(*standing).IsZero()
	}
	if running := d.runningProducts(); slices.ContainsFunc(running, isNew) {
		standing.RemindedAt = d.Now
		d.Notices = append(d.Notices,
			&Notice{Kind: notice.Overdue, Facts: DebtFacts(d.Catalog, running, d.Account, d.Now)})
	}
}

func (d *Decision) decideResource(r *billing.Resource) {
	c := d.caseOf(r.Product)
	c.Excess = d.excess[r.Product]
	was := *r
	r.Holds = c.Holds(was)
	wanted, cause := c.ReleaseAt(*r)
	release := d.topicOf(*r, cause)
	d.awaited[release.subscription] = calendar.Later(d.awaited[release.subscription], wanted)
	var step Step
	r.Release, step = Advance(r.Release, wanted, d.Warnings[r.Release.Warning], d.Now)

	newCauses := slices.DeleteFunc(r.Holds.Causes(), func(c billing.Cause) bool {
		return slices.Contains(was.Holds.Causes(), c)
	})
	if len(newCauses) == 0 && was.Release.At.IsZero() && !wanted.IsZero() {
		newCauses = []billing.Cause{cause} // A pause has ended, or a new version has set a date.
	}
	for _, cause := range newCauses {
		n := d.addToNotice(notice.Suspended, d.topicOf(*r, cause), r.ID, r.Release.At)
		n.Facts.OtherHolds = n.Facts.OtherHolds || len(r.Causes()) > 1
	}
	if was.State() == billing.Suspended && r.State() == billing.Active {
		n := d.addToNotice(notice.Resumed, topic{product: r.Product}, r.ID, time.Time{})
		n.Facts.OtherHolds = n.Facts.OtherHolds || r.Blocks != 0
	}
	if n := d.applyStep(step, &r.Release, release, r.ID); step == Warn {
		n.Facts.OtherHolds = n.Facts.OtherHolds || !r.Holds.Debt.IsZero() && !r.Holds.Expiry.IsZero()
	}
	if step == Release {
		r.ReleasedAt = d.Now
	}
}

func (d *Decision) decideSubscription(s *subscription.Subscription) {
	wanted := d.caseOf(s.Product).ReleaseSubscriptionAt(*s)
	if !wanted.IsZero() {
		wanted = calendar.Later(wanted, d.awaited[s.ID])
	}
	step := Wait
	if wanted.IsZero() || !d.isReplaced(*s, d.Now) {
		s.Release, step = Advance(s.Release, wanted, d.Warnings[s.Release.Warning], d.Now)
	} else { // Another subscription has replaced it, so nothing is lost and no warning is needed.
		s.Release.At = calendar.Later(s.Release.At, wanted)
		if !d.Now.Before(s.Release.At) {
			step = Release
		}
	}
	d.applyStep(step, &s.Release, topic{product: s.Product, cause: billing.ByExpiry, subscription: s.ID}, "")
	if step == Release {
		s.State = subscription.Released
	}
}

// applyStep carries out a step toward a release, and returns its notice if it has one.
func (d *Decision) applyStep(step Step, release *billing.Deadline, t topic, resource billing.ResourceID) *Notice {
	switch step {
	case Warn:
		n := d.addToNotice(notice.ReleaseWarning, t, resource, release.At)
		n.warned = append(n.warned, release)
		return n
	case Release:
		*release = billing.Deadline{}
		return d.addToNotice(notice.Released, t, resource, time.Time{})
	case Stall:
		if stalled := (Stalled{t.product, release.Warning}); !slices.Contains(d.Stalled, stalled) {
			d.Stalled = append(d.Stalled, stalled)
		}
	case Wait:
	}
	return nil
}
