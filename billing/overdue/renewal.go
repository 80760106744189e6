package overdue

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/coupon"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
)

// IsRenewalStepDue reports whether a subscription has an attempt or a reminder that is due and has not been made.
func (p Policy) IsRenewalStepDue(s subscription.Subscription, now time.Time) bool {
	next := p.NextRenewalStep(s)
	return !next.IsZero() && !next.After(now)
}

// AttemptsHaveBegun reports whether a subscription renews automatically, and its term's first attempt has fallen due.
func (p Policy) AttemptsHaveBegun(s subscription.Subscription, now time.Time) bool {
	return s.Renewal == subscription.Auto && !p.firstRenewalStep(s).After(now)
}

// FirstDueAttempt returns the position of the subscription whose automatic renewal has been due longest, and when it
// fell due. Of two that fell due together, the term that ends first goes first. The position is -1 if none is due.
func FirstDueAttempt(
	books *catalog.Catalog, subs []subscription.Subscription, skip map[billing.SubscriptionID]bool, now time.Time,
) (first int, dueAt time.Time) {
	first = -1
	for i, s := range subs {
		policy := PolicyOf(books, s.Product)
		if s.Renewal != subscription.Auto || skip[s.ID] || !policy.IsRenewalStepDue(s, now) {
			continue
		}
		next := policy.NextRenewalStep(s)
		if first < 0 || next.Before(dueAt) || next.Equal(dueAt) && s.ExpiresAt.Before(subs[first].ExpiresAt) {
			first, dueAt = i, next
		}
	}
	return first, dueAt
}

// Attempt is a priced attempt to renew a subscription automatically.
type Attempt struct {
	subscription.Quote
	Refusal error // Why it cannot be renewed, however much money the account has.
}

// CanBePaid reports whether the renewal is allowed and the balance is enough for it.
func (a Attempt) CanBePaid() bool { return a.Refusal == nil && a.Short == 0 }

// Shortfall returns the money that would let the renewal succeed. It is zero if money would not help.
func (a Attempt) Shortfall() money.Amount {
	if a.Refusal != nil {
		return 0
	}
	return a.Short
}

// PriceAttempt prices an automatic renewal as of the time when it fell due, so that downtime changes no amount. The
// rates are those that the account had then.
func PriceAttempt(
	books *catalog.Catalog, s subscription.Subscription, rates billing.AccountRates, coupons coupon.Discounts,
	w *wallet.Wallet, dueAt, now time.Time,
) Attempt {
	e := books.At(s.Product, dueAt)
	if e.Plan(s.NextSelection(e.Book).Plan) == nil { // It has moved to a newer plan while the attempt waited for the card.
		e = books.At(s.Product, now)
	}
	pricing := subscription.Pricing{Book: e.Book, Terms: rates, Now: dueAt, Coupons: &coupons}
	if s.State != subscription.Active {
		pricing.Now = now // Its resources have stayed suspended, and that time is not charged.
	}
	q, refusal := pricing.Renew(s, s.AutoMonths(e.Book))
	q.Order.At = now
	q.Order.Version = e.Version
	q.Order.Working.Automatic = true
	_, _, q.Short = w.SplitAt(q.Order.Amount, dueAt)
	return Attempt{Quote: q, Refusal: refusal}
}

// WithScheduledChange prices an attempt for a subscription that has a scheduled change. If the change cannot be made, an
// attempt before the expiry fails, which tells the customer in time. From the expiry on, the subscription is renewed as
// it is and the change stays scheduled, so that a customer who can pay is never suspended.
func WithScheduledChange(
	h subscription.Holdings, s subscription.Subscription, dueAt time.Time, price func(subscription.Subscription) Attempt,
) Attempt {
	attempt := price(s)
	if attempt.Refusal == nil {
		attempt.Refusal = billing.Refuse(h.CheckSchedule(s)...)
	}
	if attempt.Refusal == nil || dueAt.Before(s.ExpiresAt) {
		return attempt
	}
	unchanged := s
	unchanged.Scheduled = subscription.Selection{}
	attempt = price(unchanged)
	attempt.After.Scheduled = s.Scheduled
	attempt.Order.Working.ChangePostponed = true
	return attempt
}

// RenewedFacts returns the facts for the notice of a renewal.
func RenewedFacts(o subscription.Order) notice.Facts {
	facts := notice.Facts{
		Product: o.Product, Subscription: o.Subscription, Amount: o.Amount, Date: o.Covers.End, Order: o.ID,
		ChangePostponed: o.Working.ChangePostponed,
	}
	if o.Working.OldPlan != "" {
		facts.Plan, facts.Units = o.Plan, o.Units
	}
	return facts
}

// FailureFacts returns the facts for a notice that an automatic renewal has failed.
func (p Policy) FailureFacts(s subscription.Subscription, failed Attempt, standing billing.Standing) notice.Facts {
	facts := notice.Facts{
		Product: s.Product, Subscription: s.ID, Date: s.ExpiresAt,
		Amount: failed.Order.Amount, Deadline: p.NextAttempt(s, standing),
	}
	if failed.Refusal != nil {
		facts.Detail = failed.Refusal.Error()
	} else {
		facts.Trial = s.EndsWithTrial()
	}
	return facts
}
