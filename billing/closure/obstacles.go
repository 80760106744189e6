package closure

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// What can stand in the way.
const (
	ResourcesRunning     billing.ReasonCode = "resources_running"
	SubscriptionsRunning billing.ReasonCode = "subscriptions_running"
	UsageUnbilled        billing.ReasonCode = "usage_unbilled"
	CommitmentRunning    billing.ReasonCode = "commitment_running"
	PaymentPending       billing.ReasonCode = "payment_pending"
	CreditLeft           billing.ReasonCode = "credit_left"
	CashLeft             billing.ReasonCode = "cash_left"
	DebtLeft             billing.ReasonCode = "debt_left"
	NotClosed            billing.ReasonCode = "not_closed"
	MailPending          billing.ReasonCode = "mail_pending"
	HasHistory           billing.ReasonCode = "account_has_history"
	AlreadyErased        billing.ReasonCode = "account_erased"
)

// Obstacle is one thing that must be resolved first. Each code sets the figures that it has.
type Obstacle struct {
	Code   billing.ReasonCode
	Count  int64
	Amount money.Amount
	Until  time.Time // When it resolves itself.
}

// Reason returns the obstacle as the reason of a refusal.
func (o Obstacle) Reason() billing.Reason {
	have := o.Amount.String()
	if o.Count > 0 {
		have = exact.Int(o.Count).String()
	}
	return o.because().About("", have, "")
}

func (o Obstacle) because() billing.Reason {
	switch o.Code {
	case ResourcesRunning:
		return billing.Because(ResourcesRunning, "resources that are not released: %d", o.Count)
	case SubscriptionsRunning:
		return billing.Because(SubscriptionsRunning, "subscriptions that run or will be renewed: %d", o.Count)
	case UsageUnbilled:
		return billing.Because(UsageUnbilled, "usage of %s has not been billed yet; it is due by %s",
			o.Amount, o.Until.UTC().Format(time.RFC3339))
	case CommitmentRunning:
		return billing.Because(CommitmentRunning, "commitments that have not ended and been settled: %d", o.Count)
	case PaymentPending:
		return billing.Because(PaymentPending, "card payments that are pending: %d", o.Count)
	case CreditLeft:
		return billing.Because(CreditLeft, "credit of %s is left; send forfeit_credit to give it up", o.Amount)
	case CashLeft:
		return billing.Because(CashLeft, "cash of %s is left; pay it out or refund it", o.Amount)
	case DebtLeft:
		return billing.Because(DebtLeft, "%s is owed; record its payment or write it off", o.Amount)
	case NotClosed:
		return billing.Because(NotClosed, "the account must be closed first")
	case MailPending:
		return billing.Because(MailPending, "the account's last invoice has not been mailed yet")
	case HasHistory:
		return billing.Because(HasHistory, "the account has had money, orders or usage; close and erase it instead")
	default:
		return billing.Because(AlreadyErased, "the account has been erased, and cannot be reopened")
	}
}

// Obstacles is all that stands in the way of an action.
type Obstacles []Obstacle

// If adds an obstacle under a condition.
func (all Obstacles) If(applies bool, o Obstacle) Obstacles {
	if !applies {
		return all
	}
	return append(all, o)
}

// Refusal returns an error with a reason for each obstacle, or nil if there is none.
func (all Obstacles) Refusal() error {
	reasons := make([]billing.Reason, len(all))
	for i, o := range all {
		reasons[i] = o.Reason()
	}
	return billing.Refuse(reasons...)
}
