// Package subscription prices orders, and schedules renewal attempts and reminders.
package subscription

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
)

// State is the status of a subscription.
type State string

// The states of a subscription. Released is final.
const (
	Active   State = "active"
	Expired  State = "expired"
	Released State = "released"
)

// Mode says how a subscription is renewed.
type Mode string

// The renewal modes.
const (
	Manual Mode = "manual"
	Auto   Mode = "auto"
	None   Mode = "none"
)

// Subscription is units of a prepaid plan, in one region, for whole months.
type Subscription struct {
	ID        billing.SubscriptionID
	Account   billing.AccountID
	Product   billing.ProductID
	Plan      billing.PlanID
	Region    billing.RegionID
	Units     int64
	UnitPrice exact.Number // The monthly price in its last paid term. PaidTerms has each term's own.
	State     State
	CreatedAt time.Time
	ExpiresAt time.Time
	Paid      Paid
	// TrialEndsAt is the end of its free first term. It is zero if it began with a paid one.
	TrialEndsAt time.Time
	// Scheduled is the change that the next renewal buys. What is zero in it stays as it is.
	Scheduled Selection

	Renewal       Mode
	RenewalMonths int
	Handled       time.Time // Attempts and reminders up to this time are done.
	Failures      Failures  // Read-only: counted when the subscription is loaded.
	LockedAt      time.Time // After expiry, when it stops covering resources.
	Release       billing.Deadline
}

// Paid is a subscription's paid terms, and the cash that paid for them. It is stored as JSON, so the names are
// fixed.
type Paid struct {
	// Terms end whole months after Anchor, so 31 January gives 28 February and then 31 March.
	Anchor  time.Time         `json:"anchor"`
	Months  int               `json:"months"`
	Terms   []calendar.Period `json:"terms"`
	Prices  []TermPrice       `json:"prices,omitempty"` // One for each of Terms.
	Spreads []Spread          `json:"spreads"`
	// Discounts replace the discount in Prices, for the terms that a coupon reaches.
	Discounts []DiscountSpan `json:"discounts,omitempty"`
	Changes   []PaidChange   `json:"changes,omitempty"` // Those that have not taken effect, in order.
	// FellBack lists the resources that the expiry moved to the book's fall-back plan, so that a renewal can return them.
	FellBack []billing.ResourceID `json:"fell_back,omitempty"`
}

// Spread is cash that is spread evenly over the hours that it paid for. It is negative for a refund.
type Spread struct {
	Over calendar.Period `json:"over"`
	Cash exact.Number    `json:"cash"` // After discount and before tax.
	Tax  exact.Number    `json:"tax,omitzero"`

	order int // Which of the orders paid it, counted from 1. Only replay sets it.
}

// Serves reports whether the subscription has the resource's product, plan and region.
func (s Subscription) Serves(r billing.Resource) bool {
	return s.Product == r.Product && s.Plan == r.Plan && s.Region == r.Region
}

// Covers reports whether the subscription keeps the resources on its plan active: it is running, or in its grace
// period.
func (s Subscription) Covers(now time.Time) bool {
	return s.State == Active || s.State == Expired && now.Before(s.LockedAt)
}
