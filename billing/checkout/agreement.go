package checkout

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
)

// Agreement is what the customer was shown, and agreed to. It is stored as JSON, so the names are fixed.
type Agreement struct {
	Action       Action                 `json:"action"`
	Subscription billing.SubscriptionID `json:"subscription,omitempty"` // The one that the action is on.
	Price        money.Amount           `json:"price"`
	Card         money.Amount           `json:"card,omitempty"`     // The most that is asked of their card.
	Transfer     money.Amount           `json:"transfer,omitempty"` // Likewise, of a bank transfer.
	// TransferBy is when the order stops waiting for that transfer. It is set as the order is stored.
	TransferBy time.Time `json:"transfer_by,omitzero"`
}

// Agreement returns what confirming the quote agrees to.
func (q Quote) Agreement() Agreement {
	a := Agreement{Action: q.Action, Price: q.Order.Amount, Card: q.Funding.Card, Transfer: q.Funding.Transfer()}
	if q.Held != nil {
		a.Subscription = q.Held.ID
	}
	return a
}

// orderChanged refuses an order that would do something else than what the customer was shown.
const orderChanged billing.ReasonCode = "order_changed"

var errOrderChanged = billing.Refuse(billing.Because(orderChanged,
	"the account's subscriptions or balance have changed since the order was shown"))

// CheckAgreed refuses a quote that is not the order which was agreed to, at its price.
func (q Quote) CheckAgreed(agreed Agreement) error {
	switch now := q.Agreement(); {
	case q.Problem != nil:
		return q.Problem
	case now.Action != agreed.Action || now.Subscription != agreed.Subscription:
		return errOrderChanged
	}
	return subscription.Quote{Order: q.Order}.CheckConsent(&agreed.Price, time.Time{})
}

// CheckPaidFor is CheckAgreed for an order whose payment has arrived. An upgrade may have become cheaper, since it is
// for the hours that are left, and those run on while the customer pays.
func (q Quote) CheckPaidFor(agreed Agreement) error {
	if q.Action == Change {
		agreed.Price = min(agreed.Price, q.Order.Amount)
	}
	return q.CheckAgreed(agreed)
}

// CheckPayable refuses a quote that has nothing to do, or that asks for a larger payment than was agreed.
func (q Quote) CheckPayable(agreed Agreement) error {
	switch f := q.Funding; {
	case f.Card > agreed.Card || q.IsEmpty() && f.TopUp == 0:
		return errOrderChanged
	case f.Transfer() > agreed.Transfer:
		return subscription.Quote{Order: q.Order, Short: f.Due}.CheckFunds()
	}
	return nil
}
