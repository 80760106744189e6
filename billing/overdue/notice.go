package overdue

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/notice"
)

// Notice is one message about everything that has the same news.
type Notice struct {
	Kind  notice.Kind
	Facts notice.Facts

	topic  topic
	warned []*billing.Deadline
}

// Issued records the notice's id in the Decision's releases that it is the last warning of.
func (n *Notice) Issued(id billing.NoticeID) {
	for _, release := range n.warned {
		release.Warning = id
	}
}

type topic struct {
	product      billing.ProductID
	cause        billing.Cause
	subscription billing.SubscriptionID
}

func (d *Decision) topicOf(r billing.Resource, cause billing.Cause) topic {
	t := topic{product: r.Product, cause: cause}
	for _, s := range d.Subscriptions { // The last to expire comes last.
		if cause == billing.ByExpiry && s.Serves(r) {
			t.subscription = s.ID
		}
	}
	return t
}

// say adds a resource, if one is given, to the notice of a kind about a topic.
func (d *Decision) say(kind notice.Kind, t topic, resource billing.ResourceID, deadline time.Time) *Notice {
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
