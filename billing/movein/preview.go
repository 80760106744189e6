package movein

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/usagefile/table"
)

// SoonDays is how far ahead a preview looks for renewals and expiries.
const SoonDays = 30

// Preview is what a file adds, and what will follow from that. Forecast gives it its totals and steps.
type Preview struct {
	Rows       int
	New, Known Counts // Known is what an earlier import has stored.
	Totals     []Total
	Next       map[Step]Group
	Notes      []table.Note
	Problems   Problems
}

// CanImport reports whether the file has something new, and no problem.
func (p Preview) CanImport() bool { return len(p.New) > 0 && p.Problems.Count == 0 }

// Counts are numbers of records.
type Counts map[Kind]int

// Total adds up one currency. Its figures are of many accounts, so an amount might overflow.
type Total struct {
	Currency           money.Currency
	Cash, Credit, Debt exact.Number
	Recurring          exact.Number // For a month, after discounts and before tax.
	Renewals           exact.Number // What is renewed automatically within SoonDays, with tax.
	// BackBilled is what the time since each bill_from costs, with discounts and tax. BackBilledUnknown says that it
	// could not be priced.
	BackBilled        exact.Number
	BackBilledUnknown bool
}

// Step is something that will happen to some of the customers. The message movein.next.STEP explains it.
type Step string

// The steps.
const (
	renews        Step = "renews"         // Subscriptions that renew automatically within SoonDays.
	renewalUnpaid Step = "renewal_unpaid" // Those of them that the balance does not cover.
	expires       Step = "expires"        // Subscriptions that end within SoonDays, unless someone renews them.
	repriced      Step = "repriced"       // Subscriptions whose price differs from that of their next term.
	notRefunded   Step = "not_refunded"   // Subscriptions that were paid for elsewhere.
	chased        Step = "chased"         // Debts that will make their accounts overdue.
	withinLimit   Step = "within_limit"   // Debts that will not.
	noFunds       Step = "no_funds"       // Accounts that their first bill makes overdue.
	backBilled    Step = "back_billed"    // Resources that are billed from an earlier time.
	defaultPlan   Step = "default_plan"   // Those of them whose own plan did not exist for some of that time.
	cannotSignIn  Step = "cannot_sign_in" // New accounts, whose owners have no password.
)

// Steps returns every step, in the order in which they are shown.
func Steps() []Step {
	return []Step{
		renews, renewalUnpaid, expires, repriced, notRefunded, chased, withinLimit, noFunds, backBilled,
		defaultPlan, cannotSignIn,
	}
}

// Group is how many things a step happens to, and when it first does.
type Group struct {
	Count int
	First time.Time
	// Accounts are the first few that it happens to, if the staff may want to act on them. Others counts the rest.
	Accounts []billing.AccountID
	Others   int
	last     billing.AccountID
}
