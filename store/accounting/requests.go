package accounting

import (
	"meterbook/billing"
	"meterbook/billing/coupon"
	"meterbook/store/internal/idempotency"
)

// What identifies each request that takes an idempotency key. The names are stored in hashes, so they never change.

func (t TopUp) request() idempotency.Request {
	return idempotency.New("top_up", idempotency.Fields{
		"account": t.Account, "amount": t.Amount, "credit": t.Credit, "expires_at": t.ExpiresAt,
		"note": t.Note, "pretend": t.Pretend,
	})
}

func (p Payout) request() idempotency.Request {
	return idempotency.New("payout", idempotency.Fields{"account": p.Account, "amount": p.Amount, "note": p.Note})
}

func (co Correction) request() idempotency.Request {
	return idempotency.New("correct", idempotency.Fields{"bill": co.Bill, "amount": co.Amount, "reason": co.Reason})
}

func (co OrderCorrection) request() idempotency.Request {
	return idempotency.New("correct_order",
		idempotency.Fields{"order": co.Order, "amount": co.Amount, "reason": co.Reason})
}

func (r Reversal) request() idempotency.Request {
	return idempotency.New("reverse",
		idempotency.Fields{"account": r.Account, "entry": r.Entry, "amount": r.Amount, "reason": r.Reason})
}

func (w WriteOff) request() idempotency.Request {
	return idempotency.New("write_off",
		idempotency.Fields{"account": w.Account, "expected_amount": w.Expected, "reason": w.Reason})
}

func (k Checkout) request() idempotency.Request {
	return idempotency.New("checkout", idempotency.Fields{
		"account": k.Account, "amount": k.Amount, "card_only": k.CardOnly, "consent": k.Consent,
	})
}

func (p PlanOrder) request() idempotency.Request {
	return idempotency.New("plan_order", idempotency.Fields{
		"account": p.Account, "choice": p.Choice, "agreed": p.Agreed, "save_card": p.SaveCard,
	})
}

func (r CardRefund) request() idempotency.Request {
	return idempotency.New("refund", idempotency.Fields{"payment": r.Payment, "amount": r.Amount})
}

// withConsent adds the buyer's consent to a request's fields.
func (c Consent) withConsent(fields idempotency.Fields) idempotency.Fields {
	fields["expected_amount"] = c.Amount
	fields["expected_expiry"] = c.Expiry
	return fields
}

func (p Purchase) request() idempotency.Request {
	return idempotency.New("purchase", p.withConsent(idempotency.Fields{
		"subscription": p.ID, "account": p.Account, "product": p.Product, "plan": p.Plan, "region": p.Region,
		"units": p.Units, "months": p.Months, "auto": p.Auto, "coupon": coupon.Key(p.Coupon.Code),
		"trial": p.Trial, "resources": p.Resources,
	}))
}

func (ch Change) request() idempotency.Request {
	return idempotency.New("change", ch.withConsent(idempotency.Fields{
		"subscription": ch.ID, "units": ch.Units, "plan": ch.Plan,
	}))
}

func (ca Cancellation) request() idempotency.Request {
	return idempotency.New("cancel", ca.withConsent(idempotency.Fields{"subscription": ca.ID}))
}

func (r Renewal) fields() idempotency.Fields {
	return r.withConsent(idempotency.Fields{"subscription": r.ID, "months": r.Months})
}

func (r Renewal) request() idempotency.Request { return idempotency.New("renew", r.fields()) }

func remindDebtorRequest(id billing.AccountID) idempotency.Request {
	return idempotency.New("remind_debtor", idempotency.Fields{"account": id})
}

func remindSubscriberRequest(id billing.SubscriptionID) idempotency.Request {
	return idempotency.New("remind_subscriber", idempotency.Fields{"subscription": id})
}

func renewManyRequest(renewals []Renewal) idempotency.Request {
	items := make([]idempotency.Fields, len(renewals))
	for i, r := range renewals {
		items[i] = r.fields()
	}
	return idempotency.New("renew_many", items...)
}
