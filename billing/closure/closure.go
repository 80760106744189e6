// Package closure decides when an account can be closed, erased or deleted, and what stands in the way.
package closure

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Running is what an account still has under way.
type Running struct {
	Resources, Subscriptions, Commitments, Payments int64
	// Unbilled is the price of the bills to come, the last of which is due at BilledAt. That is zero if there are none.
	Unbilled money.Amount
	BilledAt time.Time
}

// Obstacles returns what of it keeps the account open.
func (r Running) Obstacles() Obstacles {
	return Obstacles{}.
		If(r.Resources > 0, Obstacle{Code: ResourcesRunning, Count: r.Resources}).
		If(r.Subscriptions > 0, Obstacle{Code: SubscriptionsRunning, Count: r.Subscriptions}).
		If(r.Commitments > 0, Obstacle{Code: CommitmentRunning, Count: r.Commitments}).
		If(!r.BilledAt.IsZero(), Obstacle{Code: UsageUnbilled, Amount: r.Unbilled, Until: r.BilledAt}).
		If(r.Payments > 0, Obstacle{Code: PaymentPending, Count: r.Payments})
}

// Settlement is how closing takes an account's balance to zero.
type Settlement struct {
	Currency     money.Currency
	Cash, Credit money.Amount   // Before closing.
	Rounding     money.Amount   // What its last invoices' rounding adds to the cash.
	Invoiced     []money.Amount // The totals of those invoices.
}

// Remainder returns the cash that is left after the last invoice.
func (s Settlement) Remainder() money.Amount { return s.Cash + s.Rounding }

// Obstacles returns what of the balance keeps the account open. Less than the currency's smallest unit cannot be paid
// either way, so it does not: neither before the last invoice's rounding, which is all that staff see, nor after it.
func (s Settlement) Obstacles(forfeitCredit bool) Obstacles {
	unit, _ := money.FromNumber(exact.Scaled(1, -s.Currency.Places()))
	isNothing := func(a money.Amount) bool { return -unit < a && a < unit }
	all := Obstacles{}.If(!forfeitCredit && !isNothing(s.Credit), Obstacle{Code: CreditLeft, Amount: s.Credit})
	if isNothing(s.Cash) || isNothing(s.Remainder()) {
		return all
	}
	// The payment is in whole units, and no more can be paid out than the cash that is there now.
	payment := min(s.Cash, s.Remainder())
	payment -= (payment%unit + unit) % unit
	return all.
		If(payment > 0, Obstacle{Code: CashLeft, Amount: payment}).
		If(payment < 0, Obstacle{Code: DebtLeft, Amount: -payment})
}

// Records counts what erasure or deletion concerns.
type Records struct {
	Users         int64
	SharedSignIns int64 // Those of its users who keep their sign-in for other accounts.
	Resources     int64
	Notices       int64
	Channels      int64
	Notes         int64 // On ledger entries.
	AuditEntries  int64
	Invoices      int64
}

// Outcome is what an action on an account did or, in a preview, would do.
type Outcome struct {
	Account    billing.Account // As it stands. It is zero after a deletion.
	Obstacles  Obstacles       // Set only in a preview.
	Settlement *Settlement     // Set by closing an open account.
	Records    *Records        // Set by erasure and deletion.
	// FilesCleared says that the erased values have left the free space of the database's files too.
	FilesCleared bool
}

// ErasureObstacles returns what keeps an account from being erased.
func ErasureObstacles(a billing.Account, mailPending bool) Obstacles {
	if !a.IsClosed() {
		return Obstacles{{Code: NotClosed}}
	}
	// A dispute or a corrected price can move a closed account's balance, and settling that needs the person.
	return Settlement{Currency: a.Currency, Cash: a.Cash}.Obstacles(true).If(mailPending, Obstacle{Code: MailPending})
}
