package overdue

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/wallet"
)

// invoiceReminderLead is how long before its due date an account is reminded of an invoice.
const invoiceReminderLead = 3 * day

// UnpaidInvoice is an invoice that has a due date, and has not been paid in full.
type UnpaidInvoice struct {
	ID        billing.InvoiceID
	IssuedAt  time.Time
	PayBy     time.Time
	AmountDue money.Amount
	// WithOlder is the payment that settles it, since money goes to the older invoices first.
	WithOlder money.Amount
}

// remindAt is zero if the terms are so short that the invoice is its own reminder.
func (v UnpaidInvoice) remindAt() time.Time {
	return Upcoming(v.IssuedAt, v.PayBy.Add(-invoiceReminderLead))
}

// UnpaidInvoices are those of one account, oldest first.
type UnpaidInvoices []UnpaidInvoice

// Arrears returns how an account stands with them at a time.
func (all UnpaidInvoices) Arrears(a billing.Account, now time.Time) billing.Arrears {
	arrears := a.Arrears
	arrears.PastDue = 0
	for _, v := range all {
		if !now.Before(v.PayBy) {
			arrears.PastDue = v.WithOlder
		}
		if arrears.Carried > 0 {
			arrears.CarriedUntil = calendar.Later(arrears.CarriedUntil, v.PayBy)
		}
	}
	if !a.HasTerms() && (a.Debt() == 0 || !now.Before(arrears.CarriedUntil)) {
		return billing.Arrears{} // From here on only its balance counts.
	}
	return arrears
}

// Reminders returns the facts for a notice about each invoice that falls due soon.
func (all UnpaidInvoices) Reminders(a billing.Account, now time.Time) (due []notice.Facts) {
	if a.Debt() == 0 || a.Standing.IsPaused(now) {
		return nil
	}
	for _, v := range all {
		if at := v.remindAt(); !at.IsZero() && !now.Before(at) && now.Before(v.PayBy) {
			due = append(due, notice.Facts{Invoice: v.ID, Amount: v.AmountDue, Date: v.PayBy})
		}
	}
	return due
}

// NextStep returns when a reminder or a due date next comes, or the zero time.
func (all UnpaidInvoices) NextStep(a billing.Account, now time.Time) time.Time {
	next := Upcoming(now, a.Arrears.CarriedUntil)
	for _, v := range all {
		next = Upcoming(now, next, v.remindAt(), v.PayBy)
	}
	return next
}

// NameOverdue adds the oldest invoice that is past its due date, if any, to the facts for a notice of a debt.
func (all UnpaidInvoices) NameOverdue(f notice.Facts, now time.Time) notice.Facts {
	for _, v := range all {
		if !now.Before(v.PayBy) {
			f.Invoice = v.ID
			f.Date = v.PayBy
			break
		}
	}
	return f
}

// ChangeTerms returns an account's arrears once its payment days have changed. If its terms end, its debt is carried
// until this month's invoice would have been due.
func ChangeTerms(before billing.Account, paymentDays int, zone *time.Location, now time.Time) billing.Arrears {
	arrears := billing.Arrears{PastDue: before.Arrears.PastDue}
	if paymentDays == 0 {
		arrears.Carried = min(before.Debt(), before.OrderLimit())
		arrears.CarriedUntil = calendar.Month.At(now, zone).End.In(zone).AddDate(0, 0, before.PaymentDays).UTC()
	}
	if arrears.Carried == 0 && paymentDays == 0 {
		return billing.Arrears{}
	}
	return arrears
}

// OrderTerms returns how an account can order on account. While it is overdue it must pay that first, or its renewals
// would run up a debt for suspended resources, and put off their release for ever.
func OrderTerms(a billing.Account, now time.Time) wallet.Terms {
	terms := wallet.Terms{Limit: a.OrderLimit()}
	if a.HasTerms() && a.IsOverdue() && !a.Standing.IsPaused(now) {
		terms.Overdue = a.Owed()
	}
	return terms
}
