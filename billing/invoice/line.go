package invoice

import (
	"bytes"
	"encoding/json"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
)

// LineType is what a line charges or gives back. It is stored, so the values are fixed.
type LineType string

// The types of line.
const (
	UsageLine          LineType = "usage"           // One charge of a price book, for one value and unit price.
	IncludedCreditLine LineType = "included_credit" // A plan's credit, taken off the usage.
	CommitmentLine     LineType = "commitment"      // What the usage lacked of a minimum spend.
	SubscriptionLine   LineType = "subscription"    // A purchase, a renewal, or the charge of an upgrade.
	RefundLine         LineType = "refund"          // What a downgrade or a cancellation returned.
	DiscountLine       LineType = "discount"        // An account's or a coupon's discount.
	CorrectionLine     LineType = "correction"      // An amount that the staff added or took off.
)

// Line is one thing that was sold or given back. It is stored as JSON, so the names are fixed.
//
// A statement's line totals a product's bills, adjustments, orders or refunds, and has only the first five fields.
type Line struct {
	Product billing.ProductID `json:"product"`
	// Version is the latest book version among its bills and orders. It has the names of the product, the charge, the
	// value, the unit and the plan.
	Version billing.Version `json:"version"`
	Kind    wallet.Kind     `json:"kind"`  // Bill, Adjustment, Order or Refund.
	Count   int64           `json:"count"` // How many bills or orders it adds up.
	Net     money.Amount    `json:"net"`   // Before tax, in the currency's places. A discount is a line of its own.

	Type LineType `json:"type,omitempty"`
	// Covers is the span of its bills' periods, or the time that its order pays for or refunds. With the product, it
	// finds the line's bills.
	Covers calendar.Period `json:"covers,omitzero"`
	// Bill or Order is set if the line comes from only that one.
	Bill  billing.BillID  `json:"bill,omitempty"`
	Order billing.OrderID `json:"order,omitempty"`
	// Reverses is the earlier invoice that had what a negative line gives back.
	Reverses billing.InvoiceID `json:"reverses,omitempty"`

	// These are set on a usage line.
	Charge billing.ChargeID       `json:"charge,omitempty"`
	By     billing.DimensionValue `json:"by,omitempty"`

	// Quantity is what was used, or the number of a subscription's units. On an adjustment it is the change, and may
	// be negative or zero. A discount, a credit, a commitment and a correction have none.
	Quantity exact.Number `json:"quantity,omitzero"`
	// Unit is the English name of one unit of the quantity. The book has its plural and its translations.
	Unit string `json:"unit,omitempty"`
	// UnitPrice is zero unless one price explains the net, which tiers, factors, minimums and proration rule out. The
	// net is then Charged × UnitPrice ÷ Per, but for rounding. A subscription's is for one unit and the whole term.
	UnitPrice exact.Number `json:"unit_price,omitzero"`
	// Per is how many units the price is for. It is zero for one.
	Per exact.Number `json:"per,omitzero"`
	// Charged is the quantity that the unit price applies to: without what was free or included, and rounded up to
	// whole packages. It is set with UnitPrice.
	Charged exact.Number `json:"charged,omitzero"`

	// These are set on the lines of an order. Its units are the Quantity, which is zero after a cancellation.
	Subscription billing.SubscriptionID `json:"subscription,omitempty"`
	OrderKind    subscription.Kind      `json:"order_kind,omitempty"`
	Plan         billing.PlanID         `json:"plan,omitempty"`
	Months       int                    `json:"months,omitempty"` // The term of a purchase or a renewal.

	// Discount is the percentage of a discount line, or zero if it varied. On an upgrade or a refund it is the one
	// that the net already allows for.
	Discount exact.Number       `json:"discount,omitzero"`
	Coupon   billing.CouponCode `json:"coupon,omitempty"` // The coupon that gave the discount, if any.

	Rate     exact.Number        `json:"rate,omitzero"` // The tax rate, in per cent.
	Category billing.TaxCategory `json:"category,omitempty"`
}

// HasQuantity reports whether the line is of a type that has a quantity.
func (l Line) HasQuantity() bool {
	return l.Type == UsageLine || l.Type == SubscriptionLine || l.Type == RefundLine
}

// HasUnitPrice reports whether one price explains the line's net.
func (l Line) HasUnitPrice() bool { return !l.UnitPrice.IsZero() }

// equal reports whether two lines are stored the same. One number or time can have several forms in memory.
func (l Line) equal(other Line) bool {
	a, errA := json.Marshal(l)
	b, errB := json.Marshal(other)
	return errA == nil && errB == nil && bytes.Equal(a, b)
}
