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

// Dunning is all that decides which of an account's resources and subscriptions
// are suspended, resumed, warned about and released.
type Dunning struct {
	Catalog       *catalog.Catalog
	Account       billing.Account
	Resources     []billing.Resource                // Those that have not been released.
	Subscriptions []subscription.Subscription       // Likewise, soonest expiry first.
	Warnings      map[billing.NoticeID]notice.Reach // Whom each of their last warnings has reached.
	Now           time.Time
}

// Decision is the account as dunning leaves it, and what must be said.
type Decision struct {
	Dunning
	Notices []*Notice
	Stalled []Stalled

	// A subscription is not released before the resources that wait on it.
	awaited map[billing.SubscriptionID]time.Time
}

// Stalled is a release that waits because its last warning reached nobody.
type Stalled struct {
	Product billing.ProductID
	Warning billing.NoticeID
}

// Decide takes every step that is due. Resources and subscriptions keep their order.
func (d Dunning) Decide() *Decision {
	d.Resources, d.Subscriptions = slices.Clone(d.Resources), slices.Clone(d.Subscriptions)
	next := &Decision{Dunning: d, awaited: map[billing.SubscriptionID]time.Time{}}
	next.announceNewSuspension()
	for i := range next.Subscriptions {
		if s := &next.Subscriptions[i]; next.lapsedInPause(i) {
			s.LockedAt = d.Now.Add(subscription.Grace)
			next.Notices = append(next.Notices, &Notice{Kind: notice.Expired, Facts: next.ExpiryFacts(*s)})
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

// NextStep is when time alone next calls for a decision or a reminder, or the zero time.
func (d Dunning) NextStep() time.Time {
	standing := d.Account.Standing
	next := Upcoming(d.Now, standing.PausedUntil, NextReminder(standing), NextSuspension(d.Catalog, d.running(), standing, d.Now))
	for _, r := range d.Resources {
		next = Upcoming(d.Now, next, NextStep(r.Release))
	}
	for _, s := range d.Subscriptions {
		next = Upcoming(d.Now, next, s.ExpiresAt, s.LockedAt, NextStep(s.Release), s.Release.At)
		next = Upcoming(d.Now, next, PolicyOf(d.Catalog, s.Product).NextRenewalStep(s))
	}
	return next
}

func (d Dunning) caseOf(product billing.ProductID) Case {
	return Case{
		Book: d.Catalog.At(product, d.Now).Book, Policy: PolicyOf(d.Catalog, product),
		Standing: d.Account.Standing, Subscriptions: d.Subscriptions, Now: d.Now,
	}
}

// running returns the products of the resources that debt has not stopped.
func (d Dunning) running() (products []billing.ProductID) {
	for _, r := range d.Resources {
		if r.Holds.Debt.IsZero() && r.ReleasedAt.IsZero() && !slices.Contains(products, r.Product) {
			products = append(products, r.Product)
		}
	}
	return products
}

// announceNewSuspension does not leave a suspension that a new version has introduced to the next reminder, which may come after it.
func (d *Decision) announceNewSuspension() {
	standing := &d.Account.Standing
	if !d.Account.IsOverdue() || standing.IsPaused(d.Now) {
		return
	}
	isNew := func(product billing.ProductID) bool {
		p := PolicyOf(d.Catalog, product)
		return !p.SuspendAt(*standing).IsZero() && p.publishedBy(standing.RemindedAt).SuspendAt(*standing).IsZero()
	}
	if running := d.running(); slices.ContainsFunc(running, isNew) {
		standing.RemindedAt = d.Now
		d.Notices = append(d.Notices, &Notice{Kind: notice.Overdue, Facts: DebtFacts(d.Catalog, running, d.Account, d.Now)})
	}
}

func (d *Decision) decideResource(r *billing.Resource) {
	c, was := d.caseOf(r.Product), *r
	r.Holds = c.Holds(was)
	wanted, cause := c.ReleaseAt(*r)
	release := d.topicOf(*r, cause)
	d.awaited[release.subscription] = calendar.Later(d.awaited[release.subscription], wanted)
	var step Step
	r.Release, step = Advance(r.Release, wanted, d.Warnings[r.Release.Warning], d.Now)

	news := slices.DeleteFunc(r.Holds.Causes(), func(c billing.Cause) bool { return slices.Contains(was.Holds.Causes(), c) })
	if len(news) == 0 && was.Release.At.IsZero() && !wanted.IsZero() {
		news = []billing.Cause{cause} // A pause has ended, or a new version has set a date.
	}
	for _, cause := range news {
		n := d.say(notice.Suspended, d.topicOf(*r, cause), r.ID, r.Release.At)
		n.Facts.OtherHolds = n.Facts.OtherHolds || len(r.Holds.Causes()) > 1
	}
	if was.State() == billing.Suspended && r.State() == billing.Active {
		d.say(notice.Resumed, topic{product: r.Product}, r.ID, time.Time{})
	}
	if n := d.take(step, &r.Release, release, r.ID); step == Warn {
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
	if wanted.IsZero() || !d.isCovered(*s, d.Now) {
		s.Release, step = Advance(s.Release, wanted, d.Warnings[s.Release.Warning], d.Now)
	} else { // Nothing is lost with it, so there is nothing to warn of.
		s.Release.At = calendar.Later(s.Release.At, wanted)
		if !d.Now.Before(s.Release.At) {
			step = Release
		}
	}
	d.take(step, &s.Release, topic{product: s.Product, cause: billing.ByExpiry, subscription: s.ID}, "")
	if step == Release {
		s.State = subscription.Released
	}
}

// take carries out a step toward a release, and returns its notice if it has one.
func (d *Decision) take(step Step, release *billing.Deadline, t topic, resource billing.ResourceID) *Notice {
	switch step {
	case Warn:
		n := d.say(notice.ReleaseWarning, t, resource, release.At)
		n.warned = append(n.warned, release)
		return n
	case Release:
		*release = billing.Deadline{}
		return d.say(notice.Released, t, resource, time.Time{})
	case Stall:
		if stalled := (Stalled{t.product, release.Warning}); !slices.Contains(d.Stalled, stalled) {
			d.Stalled = append(d.Stalled, stalled)
		}
	case Wait:
	}
	return nil
}
