package webhook

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
)

// Payload is the data of a message.
type Payload interface {
	Resource | Subscription | Bill | Balance | struct{}
}

// Resource is one as it stands after a change.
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

// OfResource returns the message that a change calls for, if it calls for one. Before is blank for a new resource.
func OfResource(before, r billing.Resource) (Type, Resource, bool) {
	payload := Resource{r.ID, r.Account, r.Product, r.Plan, r.Region, r.State(), append([]billing.Cause{}, r.Holds.Causes()...), r.Attributes, r.Name}
	switch {
	case before.ID == "":
		return ResourceCreated, payload, true
	case before.State() != r.State():
		return map[billing.ResourceState]Type{
			billing.Active: ResourceResumed, billing.Suspended: ResourceSuspended, billing.Released: ResourceReleased,
		}[r.State()], payload, true
	}
	return ResourceChanged, payload, before.Plan != r.Plan || before.Holds != r.Holds || before.Attributes.JSON() != r.Attributes.JSON()
}

// Subscription is one as it stands after a change.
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

// OfSubscription leaves out what only the store needs, so two can be compared.
func OfSubscription(s subscription.Subscription) Subscription {
	return Subscription{s.ID, s.Account, s.Product, s.Plan, s.Region, s.State, s.Units, s.ExpiresAt.UTC(), s.Renewal}
}

// Bill is one that has been issued.
type Bill struct {
	ID          string            `json:"id"`
	Account     billing.AccountID `json:"account"`
	Product     billing.ProductID `json:"product"`
	Kind        bill.Kind         `json:"kind"`
	PeriodStart time.Time         `json:"period_start"`
	PeriodEnd   time.Time         `json:"period_end"`
	Total       money.Amount      `json:"total"`
	Currency    money.Currency    `json:"currency"`
}

// OfBill leaves out the lines; the API has them.
func OfBill(s bill.Summary, currency money.Currency) Bill {
	return Bill{s.ID.String(), s.Account, s.Product, s.Kind(), s.Period.Start.UTC(), s.Period.End.UTC(), s.Total, currency}
}

// Balance is an account that has been warned.
type Balance struct {
	Account  billing.AccountID `json:"account"`
	Balance  money.Amount      `json:"balance"`
	Currency money.Currency    `json:"currency"`
	Notice   notice.Kind       `json:"notice"`
}
