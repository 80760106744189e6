package payment

import (
	"cmp"

	"meterbook/billing/notice"
)

// Record updates the payment from what Stripe reports, and says whether its state has changed.
func (p *Payment) Record(o Outcome) (changed bool) {
	p.Session = cmp.Or(p.Session, o.Session)
	p.Intent = cmp.Or(p.Intent, o.Intent)
	state := p.After(o)
	if state == p.State {
		return false
	}
	p.State = state
	p.Failure = o.Failure
	return true
}

// Notice returns the kind of notice that the customer gets when the payment reaches its state. It is empty for none.
func (p Payment) Notice() notice.Kind {
	switch {
	case p.State == Failed && p.Failure == NeedsCustomer:
		return notice.CardNeedsCustomer
	case p.State == Failed && (p.IsAutomatic() || p.Intent != ""): // Else Checkout never opened, and the page said so.
		return notice.PaymentFailed
	case p.State != Succeeded || p.Amount <= 0:
		return ""
	case p.IsAutomatic():
		return notice.CardCharged
	}
	return notice.PaymentReceived
}

// Replacement returns the card that a successful payment saves in place of this one. It reports false if the payment's
// consent has since been withdrawn, or a later one given.
func (c Card) Replacement(p Payment, saved Instrument) (Card, bool) {
	if p.Consent == "" || p.ID < c.SavedBy {
		return Card{}, false
	}
	return Card{Instrument: saved, SavedBy: p.ID, AgreedBy: p.Consent, AgreedAt: p.CreatedAt, Auto: c.Auto}, true
}
