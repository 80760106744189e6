package overdue

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/notice"
)

// Notice is one message to send. It groups the resources that have the same kind of notice for the same cause.
type Notice struct {
	Kind  notice.Kind
	Facts notice.Facts

	topic  topic
	warned []*billing.Deadline
}

// SetID stores the notice's id in the Decision's releases for which it is the last warning.
func (n *Notice) SetID(id billing.NoticeID) {
	for _, release := range n.warned {
		release.Warning = id
	}
}

// topic is what resources must have in common to share a notice.
type topic struct {
	product      billing.ProductID
	cause        billing.Cause
	subscription billing.SubscriptionID
}

func (d *Decision) topicOf(r billing.Resource, cause billing.Cause) topic {
	t := topic{product: r.Product, cause: cause}
	for _, s := range d.Subscriptions { // The last to expire comes last.
		if cause == billing.ByExpiry && s.Serves(r) && !s.Covers(d.Now) {
			t.subscription = s.ID
		}
	}
	return t
}

// addToNotice returns the notice of a kind and topic, creating it if needed, and adds the resource if one is given.
func (d *Decision) addToNotice(kind notice.Kind, t topic, resource billing.ResourceID, deadline time.Time) *Notice {
	i := slices.IndexFunc(d.Notices, func(n *Notice) bool { return n.Kind == kind && n.topic == t })
	if i < 0 {
		i = len(d.Notices)
		facts := notice.Facts{Product: t.product, Cause: t.cause, Subscription: t.subscription}
		d.Notices = append(d.Notices, &Notice{Kind: kind, Facts: facts, topic: t})
	}
	n := d.Notices[i]
	n.Facts.Deadline = calendar.Soonest(n.Facts.Deadline, deadline)
	if resource != "" {
		n.Facts.Name(resource)
	}
	if t.cause == billing.ByDebt {
		n.Facts.Amount = d.Account.Owed()
	}
	return n
}
