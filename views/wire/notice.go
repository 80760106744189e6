package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/notice"
)

// Notice is a message to an account. Each kind sets the facts that it needs.
type Notice struct {
	ID           billing.NoticeID       `json:"id"`
	Account      billing.AccountID      `json:"account"`
	Kind         notice.Kind            `json:"kind" example:"suspended"`
	Time         time.Time              `json:"time"`
	Currency     money.Currency         `json:"currency"`
	Balance      money.Amount           `json:"balance" doc:"The account's, at the time."`
	Amount       money.Amount           `json:"amount,omitempty" doc:"What is owed, needed or paid."`
	Product      billing.ProductID      `json:"product,omitempty"`
	Subscription billing.SubscriptionID `json:"subscription,omitempty"`
	Resources    []billing.ResourceID   `json:"resources,omitempty" doc:"The first ten."`
	Count        int                    `json:"resource_count,omitempty"`
	Cause        billing.Cause          `json:"cause,omitempty" enum:"overdue,expired,admin,request,no_funds,over_quota,over_budget"`
	ExpiresAt    time.Time              `json:"expires_at,omitzero"`
	Deadline     time.Time              `json:"deadline,omitzero" doc:"When the next thing happens: an attempt, a suspension or a release."`
	Order        string                 `json:"order,omitempty"`
	Bill         string                 `json:"bill,omitempty"`
	Invoice      string                 `json:"invoice,omitempty"`
	AmountDue    money.Amount           `json:"amount_due,omitempty" doc:"Of an invoice, whose total is the amount."`
	Detail       string                 `json:"detail,omitempty"`
	Month        string                 `json:"month,omitempty" doc:"Of an invoice, or of a budget, which is the amount." example:"2026-04"`
	Percent      int64                  `json:"percent,omitempty" doc:"The part of the budget, quota or included quantity that was reached."`
	Spent        money.Amount           `json:"spent,omitempty" doc:"In that month; on budget_forecast, expected by its end."`
	Unbilled     money.Amount           `json:"unbilled,omitempty" doc:"The usage without a bill that was counted against the balance."`
	Meter        billing.MeterID        `json:"meter,omitempty" doc:"Of a quota."`
	Charge       billing.ChargeID       `json:"charge,omitempty" doc:"Of an included quantity."`
	Used         string                 `json:"used,omitempty"`
	Limit        string                 `json:"limit,omitempty"`
	ResetsAt     time.Time              `json:"resets_at,omitzero" doc:"Of a quota, an included quantity or a budget that stops service."`
}

// NewNotice converts a notice.
func NewNotice(n notice.Notice) Notice {
	f := n.Facts
	converted := Notice{
		ID: n.ID, Account: n.Account, Kind: n.Kind, Time: n.At.UTC(), Currency: f.Currency,
		Balance: f.Balance, Amount: f.Amount,
		Product: f.Product, Subscription: f.Subscription, Resources: f.Resources, Count: f.Count, Cause: f.Cause,
		ExpiresAt: f.Date.UTC(), Deadline: f.Deadline.UTC(), Order: serial(f.Order), Bill: serial(f.Bill), Detail: f.Detail,
		Month: f.Month, Percent: f.Percent, Spent: f.Spent, Unbilled: f.Unbilled, Meter: f.Meter, Charge: f.Charge,
		Invoice: serial(f.Invoice), AmountDue: f.AmountDue,
	}
	isGauge := f.Meter != "" || f.Charge != ""
	if isGauge {
		converted.Used = f.Used.Decimal()
		converted.Limit = f.Limit.Decimal()
	}
	if isGauge || n.Kind == notice.Blocked {
		converted.ResetsAt = converted.ExpiresAt
		converted.ExpiresAt = time.Time{}
	}
	return converted
}
