package overdue

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/entitlement"
	"meterbook/billing/subscription"
)

// holdings returns the account's subscriptions and resources of one product.
func (d Dunning) holdings(product billing.ProductID) subscription.Holdings {
	h := subscription.Holdings{Book: d.Catalog.At(product, d.Now).Book, Raised: d.Account.Raised, Now: d.Now}
	for _, s := range d.Subscriptions {
		if s.Product == product {
			h.Subscriptions = append(h.Subscriptions, s)
		}
	}
	for _, r := range d.Resources {
		if r.Product == product {
			h.Resources = append(h.Resources, r)
		}
	}
	return h
}

// fallingBack returns those of some resources that move to the book's fall-back plan if they lose their subscription.
// One that is suspended for an expiry already stays where it is.
func (d Dunning) fallingBack(h subscription.Holdings, losing []billing.Resource) []billing.Resource {
	to := h.Book.Renewal.FallBack
	if to == "" {
		return nil
	}
	return h.Fitting(slices.DeleteFunc(slices.Clone(losing), func(r billing.Resource) bool {
		withdrawn := entitlement.CheckWithdrawal(d.Catalog, r.Product, entitlement.Placement{Plan: to, Region: r.Region}, d.Now)
		return !r.Holds.Expiry.IsZero() || len(withdrawn) > 0
	}), to)
}

// fallBack finds the resources of a product that no units cover, and moves those that it can to the fall-back plan.
func (d *Decision) fallBack(product billing.ProductID) {
	h, c := d.holdings(product), d.caseOf(product)
	c.Excess = h.Excess()
	d.excess[product] = c.Excess
	losing := slices.DeleteFunc(slices.Clone(h.Resources), func(r billing.Resource) bool {
		return c.Holds(r).Expiry.IsZero()
	})
	expired := map[billing.ResourceID]billing.SubscriptionID{}
	for _, r := range d.fallingBack(h, losing) {
		expired[r.ID] = d.topicOf(r, billing.ByExpiry).subscription
	}
	for i, r := range d.Resources {
		id, moves := expired[r.ID]
		if !moves {
			continue
		}
		d.Resources[i].Plan = h.Book.Renewal.FallBack
		if j := slices.IndexFunc(d.Subscriptions, func(s subscription.Subscription) bool { return s.ID == id }); j >= 0 {
			paid := &d.Subscriptions[j].Paid
			paid.FellBack = append(slices.Clip(paid.FellBack), r.ID)
		}
	}
}

// losingCover returns the resources that no units cover once a subscription has stopped, at a time.
func (d Dunning) losingCover(h subscription.Holdings, s subscription.Subscription, at time.Time) []billing.Resource {
	h.Subscriptions = slices.Clone(h.Subscriptions)
	for i, other := range h.Subscriptions {
		if other.ID == s.ID || !other.ExpiresAt.After(at) {
			h.Subscriptions[i].State, h.Subscriptions[i].LockedAt = subscription.Expired, time.Time{}
		}
	}
	replaced, excess := d.isReplaced(s, at), h.Excess()
	return slices.DeleteFunc(slices.Clone(h.Resources), func(r billing.Resource) bool {
		spared := r.Holds.Expiry.IsZero() && d.Account.Standing.IsPaused(at)
		return !s.Serves(r) || spared || replaced && !excess[r.ID]
	})
}
