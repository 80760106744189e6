package checkout

import (
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/payment"
)

// ID identifies a checkout. It is written like C-000012.
type ID int64

func (id ID) String() string { return fmt.Sprintf("C-%06d", int64(id)) }

// State is the status of a checkout.
type State string

// The states. Only Waiting, which is for a card payment or a bank transfer, is not final. The last three leave that
// payment in the balance.
const (
	Waiting      State = "waiting"
	Completed    State = "completed"
	Cancelled    State = "cancelled" // Its buyer withdrew or replaced it before its transfer came.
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

// transferDays is how long an order waits for its bank transfer. A later one is probably meant for something else.
const transferDays = 30

// AwaitTransfer returns the record as waiting for the transfer that was agreed to.
func (r Record) AwaitTransfer(now time.Time) Record {
	r.State = Waiting
	r.Agreed.TransferBy = now.AddDate(0, 0, transferDays)
	r.Choice.KeepBalance = false // The transfer goes into the balance.
	return r
}

// AwaitsTransfer reports whether a bank transfer would place the order at a time.
func (r Record) AwaitsTransfer(now time.Time) bool {
	return r.State == Waiting && now.Before(r.Agreed.TransferBy)
}

// IsReplacedBy reports whether a later order takes the place of this one, which waits for a transfer. Only one can wait,
// and a subscription that its buyer has since bought or changed must stay as they chose.
func (r Record) IsReplacedBy(later Quote) bool {
	return later.Funding.Transfer() > 0 || later.Product == r.Choice.Product && later.Action != Join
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
