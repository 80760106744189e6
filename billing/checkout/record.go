package checkout

import (
	"fmt"

	"meterbook/billing"
	"meterbook/billing/payment"
)

// ID identifies a checkout. It is written like C-000012.
type ID int64

func (id ID) String() string { return fmt.Sprintf("C-%06d", int64(id)) }

// State is the status of a checkout.
type State string

// The states. Only Waiting, which is for a card payment, is not final. The last three leave that payment in the balance.
const (
	Waiting      State = "waiting"
	Completed    State = "completed"
	PriceChanged State = "price_changed"
	BalanceSpent State = "balance_spent"
	Unavailable  State = "unavailable"
)

// Record is an order that a customer has confirmed.
type Record struct {
	ID       ID
	Account  billing.AccountID
	Buyer    string // Who confirmed it, for the audit log.
	Choice   Choice
	Agreed   Agreement
	Payment  payment.ID     // Zero if it needed no card.
	LastBill billing.BillID // The account's last bill when it was confirmed.
	State    State
	Result   Result
}

// Result is what a completed checkout has done. It is stored as JSON, so the names are fixed.
type Result struct {
	Order        billing.OrderID        `json:"order,omitempty"`
	Subscription billing.SubscriptionID `json:"subscription,omitempty"`
	Resources    []billing.ResourceID   `json:"resources,omitempty"`
}

// StateAfter returns the state in which an attempt to complete a checkout leaves it. It reports false for an error that
// is no fault of the order, so that it must be tried again.
func StateAfter(err error) (_ State, isFinal bool) {
	if err == nil {
		return Completed, true
	}
	for _, r := range billing.ReasonsOf(err) {
		switch r.Code {
		case billing.PriceMoved:
			return PriceChanged, true
		case billing.BalanceShort:
			return BalanceSpent, true
		default:
		}
	}
	return Unavailable, IsRefusal(err)
}

// IsRefusal reports whether an error says that an order cannot be placed as it was chosen.
func IsRefusal(err error) bool {
	code := billing.CodeOf(err)
	return code == billing.Invalid || code == billing.Refused || code == billing.NotFound
}
