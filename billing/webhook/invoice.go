package webhook

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
)

// Invoice is the payload of invoice.issued.
type Invoice struct {
	ID          string            `json:"id"`
	Account     billing.AccountID `json:"account"`
	Kind        invoice.Kind      `json:"kind"`
	Status      invoice.Status    `json:"status"`
	PeriodStart time.Time         `json:"period_start"`
	PeriodEnd   time.Time         `json:"period_end"`
	Net         money.Amount      `json:"net"`
	Tax         money.Amount      `json:"tax"`
	Total       money.Amount      `json:"total"`
	AmountDue   money.Amount      `json:"amount_due"`
	DueAt       time.Time         `json:"due_at"`
	Currency    money.Currency    `json:"currency"`
}

// OfInvoice returns an invoice's payload. It leaves out the lines, which the API has.
func OfInvoice(v invoice.Invoice) Invoice {
	return Invoice{
		ID: v.ID.String(), Account: v.Account, Kind: v.Kind(), Status: v.Status,
		PeriodStart: v.Period.Start.UTC(), PeriodEnd: v.Period.End.UTC(),
		Net: v.Net, Tax: v.Tax, Total: v.Total(), AmountDue: v.AmountDue, DueAt: v.DueAt.UTC(), Currency: v.Currency,
	}
}
