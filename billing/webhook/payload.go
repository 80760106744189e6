package webhook

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
)

// Payload is the set of types that a message's data can have.
type Payload interface {
	Account | Payment | Resource | Subscription | Bill | Invoice | Balance | struct{}
}

// Resource is the payload of the resource messages: the resource after the change. Its causes include the blocks
// that have been announced, so the latest message of any type says whether to serve it.
type Resource struct {
	ID         billing.ResourceID    `json:"id"`
	Account    billing.AccountID     `json:"account"`
	Product    billing.ProductID     `json:"product"`
	Plan       billing.PlanID        `json:"plan"`
	Region     billing.RegionID      `json:"region"`
	State      billing.ResourceState `json:"state"`
	Causes     []billing.Cause       `json:"causes"`
	Attributes billing.Data          `json:"attributes"`
	Name       string                `json:"name,omitempty"`
}

func payloadOf(r billing.Resource) Resource {
	return Resource{
		ID: r.ID, Account: r.Account, Product: r.Product, Plan: r.Plan, Region: r.Region, State: r.State(),
		Causes: r.Causes(), Attributes: r.Attributes, Name: r.Name,
	}
}

// OfResource returns the message for a change to a resource, and whether there is one to send. For a new resource,
// before is the zero value.
func OfResource(before, r billing.Resource) (Type, Resource, bool) {
	payload := payloadOf(r)
	switch {
	case before.ID == "":
		return ResourceCreated, payload, true
	case before.State() != r.State():
		return map[billing.ResourceState]Type{
			billing.Active: ResourceResumed, billing.Suspended: ResourceSuspended, billing.Released: ResourceReleased,
		}[r.State()], payload, true
	}
	changed := before.Plan != r.Plan || before.Holds != r.Holds || before.Attributes.JSON() != r.Attributes.JSON()
	return ResourceChanged, payload, changed
}

// OfBlocks returns the message for a change to a resource's blocks.
func OfBlocks(r billing.Resource) (Type, Resource) {
	if r.Blocks == 0 {
		return ResourceUnblocked, payloadOf(r)
	}
	return ResourceBlocked, payloadOf(r)
}

// Subscription is the payload of subscription.changed: the subscription after the change.
type Subscription struct {
	ID        billing.SubscriptionID `json:"id"`
	Account   billing.AccountID      `json:"account"`
	Product   billing.ProductID      `json:"product"`
	Plan      billing.PlanID         `json:"plan"`
	Region    billing.RegionID       `json:"region"`
	State     subscription.State     `json:"state"`
	Units     int64                  `json:"units"`
	ExpiresAt time.Time              `json:"expires_at"`
	Renewal   subscription.Mode      `json:"renewal"`
}

// OfSubscription returns a subscription's payload. Two payloads can be compared with == to detect a change.
func OfSubscription(s subscription.Subscription) Subscription {
	return Subscription{s.ID, s.Account, s.Product, s.Plan, s.Region, s.State, s.Units, s.ExpiresAt.UTC(), s.Renewal}
}

// Bill is the payload of bill.issued.
type Bill struct {
	ID          string            `json:"id"`
	Account     billing.AccountID `json:"account"`
	Product     billing.ProductID `json:"product"`
	Kind        bill.Kind         `json:"kind"`
	PeriodStart time.Time         `json:"period_start"`
	PeriodEnd   time.Time         `json:"period_end"`
	Total       money.Amount      `json:"total"`
	Currency    money.Currency    `json:"currency"`
	ReratedBy   billing.Version   `json:"rerated_by,omitempty"` // The corrected edition that caused it.
}

// OfBill returns a bill's payload. It leaves out the lines, which the API has.
func OfBill(s bill.Summary, currency money.Currency) Bill {
	return Bill{
		s.ID.String(), s.Account, s.Product, s.Kind(), s.Period.Start.UTC(), s.Period.End.UTC(), s.Total, currency,
		s.ReratedBy,
	}
}

// Balance is the payload of balance.low.
type Balance struct {
	Account  billing.AccountID `json:"account"`
	Balance  money.Amount      `json:"balance"`
	Currency money.Currency    `json:"currency"`
	Notice   notice.Kind       `json:"notice"`
	Unbilled money.Amount      `json:"unbilled,omitempty"` // The usage that was counted against the balance.
}
