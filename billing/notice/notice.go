// Package notice defines the messages that are sent to an account or to the staff. A notice stores only facts. Its
// text is written when it is shown, in the reader's language.
package notice

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Kind is what a notice is about.
type Kind string

// Notices to an account.
const (
	LowBalance         Kind = "low_balance"
	BalanceThreshold   Kind = "balance_threshold"
	InvoiceIssued      Kind = "invoice_issued"
	Overdue            Kind = "overdue"
	InvoiceDue         Kind = "invoice_due"
	Suspended          Kind = "suspended"
	Resumed            Kind = "resumed"
	ReleaseWarning     Kind = "release_warning"
	Released           Kind = "released"
	ExpiryReminder     Kind = "expiry_reminder"
	ExpiryConfirmation Kind = "expiry_confirmation"
	Expired            Kind = "expired"
	Renewed            Kind = "renewed"
	RenewalFailed      Kind = "renewal_failed"
	BudgetReached      Kind = "budget_reached"
	BudgetForecast     Kind = "budget_forecast"
	Blocked            Kind = "blocked"
	Unblocked          Kind = "unblocked"
	QuotaReached       Kind = "quota_reached"
	IncludedReached    Kind = "included_reached"
	PricesCorrected    Kind = "prices_corrected"
	BalanceCorrected   Kind = "balance_corrected"
)

// ForAccounts lists the kinds that an account can be sent.
var ForAccounts = []Kind{
	LowBalance, BalanceThreshold, Overdue, Suspended, Resumed, ReleaseWarning, Released,
	ExpiryReminder, ExpiryConfirmation, Expired, Renewed, RenewalFailed, BudgetReached, BudgetForecast,
	Blocked, Unblocked, QuotaReached, IncludedReached, PricesCorrected, InvoiceIssued, InvoiceDue,
	PaymentReceived, PaymentFailed, PaymentRefunded, PaymentDisputed,
	PaymentReinstated, CardSaved, CardCharged, CardNeedsCustomer, BalanceCorrected, OrderCompleted, OrderFailed,
}

// Alerts to the staff.
const (
	SettlementFailed Kind = "settlement_failed"
	ReleaseHeld      Kind = "release_held"
	BackupFailed     Kind = "backup_failed"
	Restored         Kind = "restored"
	ArchiveFailed    Kind = "archive_failed"
	WebhookFailed    Kind = "webhook_failed"
	QuoteNeeded      Kind = "quote_needed"
	ChargeUnpriced   Kind = "charge_unpriced"
	ClockJumped      Kind = "clock_jumped"
)

// Notice is one message.
type Notice struct {
	ID      billing.NoticeID
	Account billing.AccountID // Empty on an alert to the staff.
	Kind    Kind
	At      time.Time
	Read    bool
	Facts   Facts
}

// Facts are the values in a notice; each kind sets those that it needs. They are stored as JSON, so the names are
// fixed.
type Facts struct {
	Account      billing.AccountID      `json:"account,omitempty"` // The account that a staff alert is about.
	Product      billing.ProductID      `json:"product,omitempty"`
	Subscription billing.SubscriptionID `json:"subscription,omitempty"`
	Resources    []billing.ResourceID   `json:"resources,omitempty"` // The first few of the resources.
	Count        int                    `json:"count,omitempty"`     // How many resources there are in all.
	Cause        billing.Cause          `json:"cause,omitempty"`
	Currency     money.Currency         `json:"currency,omitempty"`
	Amount       money.Amount           `json:"amount,omitempty"`
	Balance      money.Amount           `json:"balance,omitempty"`
	Date         time.Time              `json:"date,omitzero"`     // A subscription's expiry.
	Deadline     time.Time              `json:"deadline,omitzero"` // The next suspension, release or attempt.
	Order        billing.OrderID        `json:"order,omitempty"`
	Bill         billing.BillID         `json:"bill,omitempty"`
	Invoice      billing.InvoiceID      `json:"invoice,omitempty"`
	Checkout     string                 `json:"checkout,omitempty"` // Like C-000012.
	Detail       string                 `json:"detail,omitempty"`
	Month        string                 `json:"month,omitempty"` // A budget's or an invoice's month, like 2026-04.
	Percent      int64                  `json:"percent,omitempty"`
	// AmountDue is what remained to be paid of an invoice when it was issued.
	AmountDue money.Amount `json:"amount_due,omitempty"`
	// What was spent in that month, or is forecast for it.
	Spent money.Amount `json:"spent,omitempty"`
	// Unbilled is the usage that was counted against the balance, although it had no bill yet.
	Unbilled money.Amount `json:"unbilled,omitempty"`
	// Meter names a quota, and Charge an included quantity. Date is then when it resets.
	Meter  billing.MeterID  `json:"meter,omitempty"`
	Charge billing.ChargeID `json:"charge,omitempty"`
	Used   exact.Number     `json:"used,omitzero"`
	Limit  exact.Number     `json:"limit,omitzero"`
	// NoImpact says that a subscription's expiry stops no resource.
	NoImpact bool `json:"no_impact,omitempty"`
	Trial    bool `json:"trial,omitempty"` // The term that ends is a trial.
	// FallingBack is how many resources an expiry moves to Plan, in place of stopping them.
	FallingBack int `json:"falling_back,omitempty"`
	// Plan is the one that has a quota or included quantity, or the fall-back plan at an expiry. For a renewal that buys
	// a scheduled change, it is the new term's, with Units.
	Plan  billing.PlanID `json:"plan,omitempty"`
	Units int64          `json:"units,omitempty"`
	// ChangePostponed says that a renewal left out the scheduled change.
	ChangePostponed bool `json:"change_postponed,omitempty"`
	// FirstUse says that an account which is blocked or unblocked has had nothing to pay for yet.
	FirstUse bool `json:"first_use,omitempty"`
	// AutoRenews says that a trial is followed by a paid term, whose Amount is first charged at the Deadline.
	AutoRenews bool `json:"auto_renews,omitempty"`
	// Cancelled says that the staff ended a subscription. Amount is what its Order refunded.
	Cancelled bool `json:"cancelled,omitempty"`
	// Stops says that a budget stops service once it is spent.
	Stops bool `json:"stops,omitempty"`
	// OtherHolds says that some of the resources are also suspended for another cause, or blocked.
	OtherHolds bool `json:"other_holds,omitempty"`
}

// maxNamed keeps a notice about thousands of resources short.
const maxNamed = 10

// Name adds a resource to those that the notice concerns.
func (f *Facts) Name(id billing.ResourceID) {
	f.Count++
	if f.Count <= maxNamed {
		f.Resources = append(f.Resources, id)
	}
}
