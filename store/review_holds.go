package store

import (
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/resources"
)

// enforcement is one pass over an account's resources and subscriptions.
type enforcement struct {
	*customer
	subs     []subscription.Subscription
	messages []*message
	// A subscription is not released before the resources that wait on it.
	awaited map[billing.SubscriptionID]time.Time
}

// message is one notice about everything that has the same news.
type message struct {
	topic
	facts  notice.Facts
	warned []*billing.Deadline
}

type topic struct {
	kind         notice.Kind
	product      billing.ProductID
	cause        billing.Cause
	subscription billing.SubscriptionID
}

// enforce suspends, resumes, warns and releases, and returns when it next has to.
func (c *customer) enforce(subs []subscription.Subscription) (next time.Time, err error) {
	before, err := resources.All(c.Tx, resources.Filter{Account: c.account.ID, Live: true})
	if err != nil {
		return next, err
	}
	after := slices.Clone(before)
	e := &enforcement{customer: c, subs: slices.Clone(subs), awaited: map[billing.SubscriptionID]time.Time{}}
	if err := e.decide(after); err != nil {
		return next, err
	}
	for i, r := range after {
		b := c.catalog.At(r.Product, c.now).Book
		next = c.upcoming(next, overdue.NextStep(r.Release), overdue.SuspendAt(b, c.account.Standing))
		if c.account.IsOverdue() {
			next = c.upcoming(next, c.nextVersion(r.Product))
		}
		if r.Holds != before[i].Holds || r.Release != before[i].Release || !r.ReleasedAt.IsZero() {
			if err := c.saveResource(before[i], r); err != nil {
				return next, err
			}
		}
	}
	for i, s := range e.subs {
		next = c.upcoming(next, s.ExpiresAt, s.LockedAt, overdue.NextStep(s.Release), s.Next(c.catalog.At(s.Product, c.now).Book), c.nextVersion(s.Product))
		if s.State != subs[i].State || s.Release != subs[i].Release {
			if err := c.saveSubscription(s, false); err != nil {
				return next, err
			}
		}
	}
	return next, nil
}

// nextVersion is when a product's policies may next change, or the zero time.
func (o *op) nextVersion(product billing.ProductID) (next time.Time) {
	for _, e := range o.catalog.Coming(product, o.now) {
		next = calendar.Soonest(next, e.EffectiveAt)
	}
	return next
}

func (e *enforcement) decide(live []resources.Row) error {
	for i := range live {
		if err := e.decideResource(&live[i].Resource); err != nil {
			return err
		}
	}
	for i := range e.subs {
		s := &e.subs[i]
		wanted := e.caseOf(s.Product).ReleaseSubscriptionAt(*s)
		if !wanted.IsZero() {
			wanted = calendar.Later(wanted, e.awaited[s.ID])
		}
		released, err := e.advance(&s.Release, wanted, topic{product: s.Product, cause: billing.ByExpiry, subscription: s.ID}, "")
		if err != nil {
			return err
		}
		if released {
			s.State = subscription.Released
		}
	}
	for _, m := range e.messages {
		id, err := e.tell(m.kind, m.facts)
		if err != nil {
			return err
		}
		for _, deadline := range m.warned {
			deadline.Warning = id
		}
	}
	return nil
}

func (e *enforcement) caseOf(product billing.ProductID) overdue.Case {
	return overdue.Case{Book: e.catalog.At(product, e.now).Book, Standing: e.account.Standing, Subscriptions: e.subs, Now: e.now}
}

func (e *enforcement) decideResource(r *billing.Resource) error {
	c, was := e.caseOf(r.Product), *r
	r.Holds = c.Holds(was)
	wanted, cause := c.ReleaseAt(*r)
	release := e.topicOf("", *r, cause)
	e.awaited[release.subscription] = calendar.Later(e.awaited[release.subscription], wanted)
	for _, cause := range r.Holds.Causes() {
		if !slices.Contains(was.Holds.Causes(), cause) {
			e.say(e.topicOf(notice.Suspended, *r, cause), r.ID, wanted)
		}
	}
	if was.State() == billing.Suspended && r.State() == billing.Active {
		e.say(topic{kind: notice.Resumed, product: r.Product}, r.ID, time.Time{})
	}
	released, err := e.advance(&r.Release, wanted, release, r.ID)
	if released {
		r.ReleasedAt = e.now
	}
	return err
}

func (e *enforcement) topicOf(kind notice.Kind, r billing.Resource, cause billing.Cause) topic {
	t := topic{kind: kind, product: r.Product, cause: cause}
	for _, s := range e.subs { // The last to expire comes last.
		if cause == billing.ByExpiry && s.Serves(r) {
			t.subscription = s.ID
		}
	}
	return t
}

// advance takes the next step toward a release, and reports whether that is the release itself.
func (e *enforcement) advance(d *billing.Deadline, wanted time.Time, t topic, resource billing.ResourceID) (released bool, err error) {
	var reach notice.Reach
	if d.Warning != 0 {
		if reach, err = outbox.Reach(e.Tx, d.Warning); err != nil {
			return false, err
		}
	}
	var step overdue.Step
	switch *d, step = overdue.Advance(*d, wanted, reach, e.now); step {
	case overdue.Warn:
		t.kind = notice.ReleaseWarning
		m := e.say(t, resource, d.At)
		m.warned = append(m.warned, d)
	case overdue.Stall:
		err = e.alert(notice.ReleaseHeld, notice.Facts{Account: e.account.ID, Product: t.product}, fmt.Sprint(d.Warning))
	case overdue.Release:
		t.kind, *d = notice.Released, billing.Deadline{}
		e.say(t, resource, time.Time{})
	case overdue.Wait:
	}
	return step == overdue.Release, err
}

func (e *enforcement) say(t topic, resource billing.ResourceID, deadline time.Time) *message {
	i := slices.IndexFunc(e.messages, func(m *message) bool { return m.topic == t })
	if i < 0 {
		i = len(e.messages)
		e.messages = append(e.messages, &message{topic: t, facts: notice.Facts{Product: t.product, Cause: t.cause, Subscription: t.subscription}})
	}
	m := e.messages[i]
	if m.facts.Deadline = calendar.Soonest(m.facts.Deadline, deadline); resource != "" {
		m.facts.Name(resource)
	}
	if t.cause == billing.ByDebt {
		m.facts.Amount = e.account.Owed()
	}
	return m
}
