package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
)

// Subscription is units of a prepaid plan for a term.
type Subscription struct {
	ID            billing.SubscriptionID `json:"id"`
	Account       billing.AccountID      `json:"account"`
	Product       billing.ProductID      `json:"product"`
	Plan          billing.PlanID         `json:"plan"`
	Region        billing.RegionID       `json:"region,omitempty"`
	State         subscription.State     `json:"state" enum:"active,expired,released"`
	Units         int64                  `json:"units"`
	UnitPrice     string                 `json:"unit_price" doc:"For a month of its last paid term."`
	CreatedAt     time.Time              `json:"created_at"`
	ExpiresAt     time.Time              `json:"expires_at"`
	Renewal       subscription.Mode      `json:"renewal" enum:"manual,auto,none"`
	RenewalMonths int                    `json:"renewal_months,omitempty"`
	NextAttempt   *time.Time             `json:"next_attempt" doc:"Of an automatic renewal."`
	ReleaseAt     *time.Time             `json:"release_at" doc:"When it will be released unless it is renewed."`
	TrialEndsAt   *time.Time             `json:"trial_ends_at" doc:"The end of its free first term; null if it had none."`
	Next          *selection             `json:"next" doc:"What the next term that is bought changes to; null if no change is scheduled."`

	// Terms is a pointer only so that a Subscription stays comparable, as it was released.
	Terms *[]paidTerm `json:"terms" nullable:"false" doc:"The paid terms, each with the price and discount that it keeps. The first may have ended. A term is divided where a coupon begins or ends."`
}

type selection struct {
	_     struct{}       `nullable:"true"`
	Plan  billing.PlanID `json:"plan"`
	Units int64          `json:"units"`
}

type paidTerm struct {
	Start     time.Time          `json:"start"`
	End       time.Time          `json:"end"`
	UnitPrice string             `json:"unit_price" doc:"For a month."`
	Discount  string             `json:"discount" doc:"Per cent."`
	Coupon    billing.CouponCode `json:"coupon,omitempty" doc:"The one that gave the discount."`
	Plan      billing.PlanID     `json:"plan" doc:"With units, what the subscription has during the term."`
	Units     int64              `json:"units"`
	Trial     bool               `json:"trial"`
}

func newPaidTerm(t subscription.Term, zone *time.Location) paidTerm {
	return paidTerm{
		t.Start.In(zone), t.End.In(zone), t.UnitPrice.Decimal(), t.Discount.Decimal(), t.Coupon, t.Plan, t.Units, t.Trial,
	}
}

type discountSpan struct {
	Start    time.Time          `json:"start"`
	End      time.Time          `json:"end"`
	Months   int                `json:"months"`
	Discount string             `json:"discount" doc:"Per cent."`
	Coupon   billing.CouponCode `json:"coupon,omitempty" doc:"Absent if the discount is the account's own."`
}

// NewSubscription converts a subscription, with its terms in the price book's time zone.
func NewSubscription(s subscription.Subscription, e *catalog.Edition) Subscription {
	out := Subscription{
		ID: s.ID, Account: s.Account, Product: s.Product, Plan: s.Plan, Region: s.Region, State: s.State,
		Units: s.Units, UnitPrice: s.UnitPrice.Decimal(), CreatedAt: s.CreatedAt.UTC(), ExpiresAt: s.ExpiresAt.In(e.Zone),
		Renewal: s.Renewal, RenewalMonths: s.RenewalMonths,
		TrialEndsAt: optionalTime(s.TrialEndsAt, e.Zone),
		Terms: new(mapSlice(s.TermsByDiscount(time.Time{}), func(t subscription.Term) paidTerm {
			return newPaidTerm(t, e.Zone)
		})),
	}
	if s.Scheduled != (subscription.Selection{}) {
		next := s.NextSelection(e.Book)
		out.Next = &selection{Plan: next.Plan, Units: next.Units}
	}
	if s.Renewal == subscription.Auto {
		out.NextAttempt = optionalTime(s.Next(e.Book), e.Zone)
	}
	if s.State == subscription.Expired {
		out.ReleaseAt = optionalTime(s.Release.At, time.UTC)
	}
	return out
}

// Order is one payment for a subscription, one refund, or a preview of either.
type Order struct {
	ID           *string                `json:"id" example:"O-000031" doc:"Null on a preview."`
	Kind         subscription.Kind      `json:"kind" enum:"purchase,upgrade,downgrade,renewal,correction"`
	Amount       money.Amount           `json:"amount" doc:"With tax. A refund is negative."`
	ExpiresAt    time.Time              `json:"expires_at" doc:"The subscription's expiry after the order. On a correction, the end of the time that it is for."`
	Subscription billing.SubscriptionID `json:"subscription"`
	Account      billing.AccountID      `json:"account"`
	Product      billing.ProductID      `json:"product"`
	Plan         billing.PlanID         `json:"plan"`
	Region       billing.RegionID       `json:"region,omitempty"`
	Units        int64                  `json:"units"`
	Time         time.Time              `json:"time"`
	Currency     money.Currency         `json:"currency"`
	Tax          money.Amount           `json:"tax"`
	Cash         money.Amount           `json:"cash" doc:"The part of the amount that cash pays."`
	Credit       money.Amount           `json:"credit" doc:"The part of the amount that credit pays."`
	Shortfall    money.Amount           `json:"shortfall" doc:"On a preview, what the balance lacks."`
	Working      orderWorking           `json:"working"`
	Corrects     string                 `json:"corrects,omitempty" doc:"On a correction, the order that it gives back some of."`
	Reason       string                 `json:"reason,omitempty" doc:"Why it was corrected."`
}

type orderWorking struct {
	UnitPrice string         `json:"unit_price" doc:"For a month."`
	Automatic bool           `json:"automatic,omitempty"`
	Trial     bool           `json:"trial,omitempty" doc:"It starts a trial, which has no months."`
	Imported  bool           `json:"imported,omitempty" doc:"The term was sold in another system, so the order is for nothing."`
	Months    int            `json:"months,omitempty"`
	List      money.Amount   `json:"list,omitempty" doc:"Units × unit price × months."`
	Discount  money.Amount   `json:"discount,omitempty"`
	Discounts []discountSpan `json:"discounts,omitempty" doc:"The term's months by their discount, if a coupon gave any."`
	OldPlan   billing.PlanID `json:"old_plan,omitempty"`
	OldUnits  int64          `json:"old_units,omitempty"`
	OldHourly string         `json:"old_hourly,omitempty"`
	NewHourly string         `json:"new_hourly,omitempty"`
	Hours     int64          `json:"hours,omitempty" doc:"Those left, for which a change is priced."`
	Refunds   []termRefund   `json:"refunds,omitempty"`
	Changes   []termChange   `json:"changes,omitempty" doc:"An upgrade or downgrade, term by term. The prices above are the running term's."`
}

type termChange struct {
	Term         paidTerm `json:"term" doc:"With its price after the order."`
	OldUnitPrice string   `json:"old_unit_price"`
	Hours        int64    `json:"hours"`
	TermHours    int64    `json:"term_hours,omitempty" doc:"The whole term's, if the book prorates by term."`
	Amount       string   `json:"amount" doc:"Before tax and rounding. A refund is negative."`
}

type termRefund struct {
	Start      time.Time `json:"start"`
	End        time.Time `json:"end"`
	Hours      int64     `json:"hours"`
	UnusedCash string    `json:"unused_cash"`
	Refund     string    `json:"refund"`
}

// NewOrder converts an order, or a preview if it has no id.
func NewOrder(o subscription.Order, books *catalog.Catalog) Order {
	e := books.Version(o.Product, o.Version)
	w := o.Working
	order := Order{
		Kind: o.Kind, Amount: o.Amount, ExpiresAt: o.Covers.End.In(e.Zone),
		Subscription: o.Subscription, Account: o.Account, Product: o.Product, Plan: o.Plan,
		Region: o.Region, Units: o.Units,
		Time: o.At.UTC(), Currency: e.Currency, Tax: o.Tax, Cash: o.Cash, Credit: o.Credit,
		Working: orderWorking{
			UnitPrice: w.UnitPrice.Decimal(), Automatic: w.Automatic, Months: w.Months, List: w.List, Discount: w.Discount,
			Trial: w.Trial, Imported: w.Imported, OldPlan: w.OldPlan, OldUnits: w.OldUnits, Hours: w.Hours,
			Discounts: mapSlice(w.Discounts, func(d subscription.DiscountSpan) discountSpan {
				return discountSpan{d.Start.In(e.Zone), d.End.In(e.Zone), d.Months, d.Discount.Decimal(), d.Coupon}
			}),
			Changes: mapSlice(o.TermChanges(), func(c subscription.TermChange) termChange {
				term := paidTerm{
					c.Term.Start.In(e.Zone), c.Term.End.In(e.Zone), c.UnitPrice.Decimal(), c.Discount.Decimal(), c.Coupon,
					o.Plan, o.Units, c.Trial,
				}
				return termChange{term, c.OldUnitPrice.Decimal(), c.Hours, c.TermHours, c.Amount.Decimal()}
			}),
			Refunds: mapSlice(w.Refunds, func(r subscription.TermRefund) termRefund {
				return termRefund{
					r.Term.Start.In(e.Zone), r.Term.End.In(e.Zone), r.Hours, r.Unused.Decimal(), r.Refund.Decimal(),
				}
			}),
		},
	}
	if o.Kind == subscription.Upgrade || o.Kind == subscription.Downgrade {
		order.Working.OldHourly = w.OldHourly.Decimal()
		order.Working.NewHourly = w.NewHourly.Decimal()
	}
	if w.Corrects != nil {
		order.Corrects, order.Reason = w.Corrects.Order.String(), w.Corrects.Reason
	}
	if o.ID != 0 {
		order.ID = new(o.ID.String())
	}
	return order
}
