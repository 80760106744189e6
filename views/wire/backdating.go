package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/entitlement"
	"meterbook/billing/money"
)

// ChangedResource is a resource that has been created or changed.
type ChangedResource struct {
	Resource
	BackBilling *backBilling `json:"back_billing,omitempty" doc:"What an earlier created_at bills."`
}

type backBilling struct {
	From    time.Time          `json:"from"`
	To      time.Time          `json:"to" doc:"The start that it had, or would have had."`
	Total   money.Amount       `json:"total" doc:"With discounts and tax."`
	Lines   []backBilledLine   `json:"lines" doc:"The change of each charge, over all the periods."`
	Periods []backBilledPeriod `json:"periods" doc:"Those whose total changes."`
}

type backBilledLine struct {
	Charge   billing.ChargeID `json:"charge"`
	Quantity string           `json:"quantity"`
	Amount   money.Amount     `json:"amount"`
}

type backBilledPeriod struct {
	Start  time.Time    `json:"period_start"`
	Before money.Amount `json:"before"`
	After  money.Amount `json:"after"`
}

// NewChangedResource converts a resource, with the effect of moving its start if there is one.
func NewChangedResource(r entitlement.Entitled, b bill.Backdating) ChangedResource {
	changed := ChangedResource{Resource: NewResource(r)}
	if len(b.Phases) > 0 {
		changed.BackBilling = &backBilling{
			From: b.Span.Start.UTC(), To: b.Span.End.UTC(), Total: b.Total,
			Lines: mapSlice(b.Lines, func(l bill.BackBilledLine) backBilledLine {
				return backBilledLine{l.Charge, l.Quantity.Decimal(), l.Amount}
			}),
			Periods: mapSlice(b.Periods, func(p bill.BackBilled) backBilledPeriod {
				return backBilledPeriod{p.Period.Start.UTC(), p.Before, p.After}
			}),
		}
	}
	return changed
}
