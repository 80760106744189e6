package subscription

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/coupon"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Kind is what an order does.
type Kind string

// The kinds of order. A cancellation is a downgrade to no units.
const (
	Purchase  Kind = "purchase"
	Upgrade   Kind = "upgrade"
	Downgrade Kind = "downgrade"
	Renewal   Kind = "renewal"
	// Correction gives back some of an earlier order, and changes nothing that the subscription holds.
	Correction Kind = "correction"
)

// Order is one payment for a subscription, or one refund. It is never edited.
type Order struct {
	ID           billing.OrderID
	Kind         Kind
	Subscription billing.SubscriptionID
	Account      billing.AccountID
	Product      billing.ProductID
	Version      billing.Version
	Plan         billing.PlanID
	Region       billing.RegionID
	Units        int64
	At           time.Time
	Covers       calendar.Period // The time that it pays for or refunds. It ends at the expiry that the order leaves.
	Amount       money.Amount    // With tax; negative for a refund.
	Tax          money.Amount
	Cash         money.Amount // Cash and Credit are the parts of Amount that each paid.
	Credit       money.Amount
	Working      Working
}

// Working records how an order's amount was calculated. It is stored as JSON, so the names are fixed.
type Working struct {
	Terms     billing.AccountRates `json:"terms,omitzero"` // The discount and the tax rate.
	UnitPrice exact.Number         `json:"unit_price"`
	Automatic bool                 `json:"automatic,omitempty"`

	// These are set on a purchase or renewal.
	Months   int          `json:"months,omitempty"`
	List     money.Amount `json:"list,omitempty"`
	Discount money.Amount `json:"discount,omitempty"` // Negative.
	// Discounts are set if a coupon reaches the term, and then apply in place of the discount in Terms.
	Discounts []DiscountSpan `json:"discounts,omitempty"`
	Trial     bool           `json:"trial,omitempty"` // It starts a trial, and so has no months.
	// Imported says that the term was sold in another system. The order is for nothing, and has no ledger entry.
	Imported bool `json:"imported,omitempty"`
	// AfterExpiry says that a renewal starts the count of months again, even if no time lies between the terms.
	AfterExpiry bool `json:"after_expiry,omitempty"`
	// ChangePostponed says that an automatic renewal left out the scheduled change, which could not be made.
	ChangePostponed bool `json:"change_postponed,omitempty"`

	// These are set on an upgrade or downgrade. The prices are the running term's, and the hourly ones are after
	// discount. A renewal that buys a scheduled change has the old plan and units too.
	OldPlan      billing.PlanID `json:"old_plan,omitempty"`
	OldUnits     int64          `json:"old_units,omitempty"`
	OldUnitPrice exact.Number   `json:"old_unit_price,omitzero"`
	OldHourly    exact.Number   `json:"old_hourly,omitzero"`
	NewHourly    exact.Number   `json:"new_hourly,omitzero"`
	Hours        int64          `json:"hours,omitempty"`
	Refunds      []TermRefund   `json:"refunds,omitempty"`
	Changes      []TermChange   `json:"changes,omitempty"` // Read it through Order.TermChanges.
	// Refunded is what comes back for the terms that became cheaper, with RefundedTax in it. It helps to pay for any
	// that became more expensive, and the order's amount is the difference.
	Refunded    money.Amount `json:"refunded,omitempty"`
	RefundedTax money.Amount `json:"refunded_tax,omitempty"`

	Corrects *Corrected `json:"corrects,omitempty"` // Set on a correction.
}

// Quote is an order that has been priced, and the subscription as it would leave it.
type Quote struct {
	Order Order
	Short money.Amount // By how much the balance falls short.
	After Subscription
}

// Pay records how the order is paid. Only its cash can ever be refunded.
func (q *Quote) Pay(cash, credit money.Amount) {
	o := &q.Order
	o.Cash, o.Credit = cash, credit
	charged := o.Amount + o.Working.Refunded
	paid := cash + o.Working.Refunded
	if paid <= 0 {
		return
	}
	tax := (o.Tax + o.Working.RefundedTax).Number().Share(paid.Number(), charged.Number())
	whole := Spread{Over: o.Covers, Cash: paid.Number().Sub(tax), Tax: tax}
	if len(o.Working.Changes) == 0 {
		q.After.Paid.Spreads = append(q.After.Paid.Spreads, o.Working.spreads(whole)...)
		return
	}
	total := chargesOf(o.Working.Changes)
	for _, c := range o.Working.Changes {
		if c.Amount.Sign() > 0 {
			part := Spread{
				Over: c.window(), Cash: whole.Cash.Share(c.Amount, total), Tax: whole.Tax.Share(c.Amount, total),
			}
			q.After.Paid.Spreads = append(q.After.Paid.Spreads, part)
		}
	}
}

// Pricing prices orders under one book, for one account, at one time.
type Pricing struct {
	Book  *book.Book
	Terms billing.AccountRates // The account's discount and tax rate.
	Now   time.Time
	// Coupons are the account's, if it has any. It is a pointer only so that a Pricing stays comparable.
	Coupons *coupon.Discounts
}

// quote starts an order for a subscription, and drops the terms and payments that lie in the past.
func (p Pricing) quote(kind Kind, s Subscription) Quote {
	s.Paid.set(p.paidTerms(s))
	s.Paid.Spreads = slices.DeleteFunc(slices.Clone(s.Paid.Spreads), func(s Spread) bool {
		return !s.Over.End.After(p.Now)
	})
	s.Paid.Discounts = slices.DeleteFunc(slices.Clone(s.Paid.Discounts), func(d DiscountSpan) bool {
		return !d.End.After(p.Now)
	})
	return Quote{After: s, Order: Order{
		Kind: kind, Subscription: s.ID, Account: s.Account,
		Product: s.Product, Plan: s.Plan, Region: s.Region, Units: s.Units,
		At: p.Now, Working: Working{Terms: p.Terms, UnitPrice: s.UnitPrice},
	}}
}

// round rounds a charge up and a refund toward zero.
func (p Pricing) round(n exact.Number) (money.Amount, error) {
	mode := exact.Up
	if n.Sign() < 0 {
		mode = exact.Down
	}
	amount, err := p.Book.Rounding.With(mode).Round(n)
	if err != nil {
		return 0, billing.Invalidf("units", "are too many: %v", err)
	}
	return amount, nil
}

// charge sets an order's tax and amount from its price before tax.
func (p Pricing) charge(o *Order, net exact.Number) error {
	amount, err := p.round(net)
	if err != nil {
		return err
	}
	if o.Tax, err = p.round(amount.Number().Percent(p.Terms.Tax)); err != nil {
		return err
	}
	o.Amount, err = p.round(amount.Number().Add(o.Tax.Number()))
	return err
}
