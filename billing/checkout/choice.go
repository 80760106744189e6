// Package checkout turns a customer's choice of a plan into the order that gets them onto it, and works out how that
// order is paid.
package checkout

import (
	"meterbook/billing"
	"meterbook/billing/money"
)

// Choice is what a customer asks for. Decide fills in what is left out. It is stored as JSON, so the names are fixed.
type Choice struct {
	Product billing.ProductID `json:"product"`
	Plan    billing.PlanID    `json:"plan"`
	Region  billing.RegionID  `json:"region,omitempty"`
	// Targets are the resources to put on the plan. Nil leaves that to Decide.
	Targets *Targets `json:"targets,omitempty"`

	// These are for a prepaid plan.
	Units        int64                  `json:"units,omitempty"`
	Months       int                    `json:"months,omitempty"`
	Trial        bool                   `json:"trial,omitempty"` // It is dropped if the account cannot have one.
	AutoRenew    bool                   `json:"auto_renew,omitempty"`
	Subscription billing.SubscriptionID `json:"subscription,omitempty"` // The one to change, if the customer named it.
	Separate     bool                   `json:"separate,omitempty"`     // Buy another, and change none.
	When         When                   `json:"when,omitempty"`

	Coupon      billing.CouponCode `json:"coupon,omitempty"`
	TopUp       money.Amount       `json:"top_up,omitempty"`       // The first funds of a plan that needs some.
	KeepBalance bool               `json:"keep_balance,omitempty"` // Pay the whole price by card.
	TaxDetails  *TaxDetails        `json:"tax_details,omitempty"`  // Nil keeps the account's.
}

// Targets are the resources that an order is for.
type Targets struct {
	Existing []billing.ResourceID `json:"existing,omitempty"`
	New      *NewResource         `json:"new,omitempty"`
}

// NewResource is a resource that an order creates.
type NewResource struct {
	Name       string            `json:"name"`
	Attributes map[string]string `json:"attributes,omitempty"`
}

// Data returns the attributes as a resource stores them.
func (n NewResource) Data() billing.Data {
	data := billing.Data{}
	for name, text := range n.Attributes {
		data[name] = billing.Datum{Text: text}
	}
	return data
}

// TaxDetails are what the tax rules need to know of a buyer.
type TaxDetails struct {
	Country billing.Country `json:"country"`
	TaxID   string          `json:"tax_id,omitempty"`
}

// When says when a change of a running subscription takes effect.
type When string

// The times for a change. Without one, an upgrade is made now and a downgrade at the term's end.
const (
	Now     When = "now"
	TermEnd When = "next"
)

// Action is what an order does to the account's subscriptions.
type Action string

// The actions.
const (
	Join     Action = "join" // The plan needs no subscription, or has one that will do.
	Buy      Action = "buy"
	Change   Action = "change"
	Schedule Action = "schedule"
	Renew    Action = "renew" // A subscription that has expired, or that has had only its trial.
)
