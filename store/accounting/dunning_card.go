package accounting

import (
	"time"

	"meterbook/billing/money"
	"meterbook/billing/payment"
	"meterbook/billing/subscription"
)

// chargeForBalance charges the saved card for what the balance needs. It reports whether the account's standing must
// wait for the result.
func (c *customer) chargeForBalance() (wait bool, err error) {
	a := &c.account
	if !a.Card.IsSaved() {
		return false, nil
	}
	purpose, need := a.Card.Need(a.Account, c.Now)
	wait, err = c.requestCharge(purpose, need)
	return wait && !a.IsOverdue(), err
}

// chargeForRenewal charges the saved card for what a renewal attempt lacks. It reports whether the attempt, and so the
// expiry, must wait for the result.
func (c *customer) chargeForRenewal(s subscription.Subscription, dueAt time.Time) (wait bool, err error) {
	if !c.account.Card.IsSaved() {
		return false, nil
	}
	attempt, err := c.priceAttempt(s, dueAt)
	if err != nil {
		return false, err
	}
	return c.requestCharge(payment.Renewal, attempt.Shortfall())
}

// requestCharge stores a charge of the saved card, if one is called for. A job sends it to Stripe, outside any
// transaction.
func (c *customer) requestCharge(purpose payment.Purpose, need money.Amount) (wait bool, err error) {
	if need == 0 {
		return false, nil // The usual case, which need not read the settings.
	}
	stripe, err := loadStripe(c.Op)
	if err != nil {
		return false, err
	}
	card := &c.account.Card
	amount, wait := payment.ChargeRequest{
		Card:      *card,
		Need:      need,
		Connected: stripe.Key != "",
		Range:     stripe.Minimums.Range(c.account.Currency),
		Paused:    c.account.Standing.IsPaused(c.Now),
		Skip:      c.skipCard,
		Now:       c.Now,
	}.Decide()
	if amount == 0 {
		return wait, nil
	}
	id, err := c.openPayment(payment.Payment{Purpose: purpose, Amount: amount, Source: card.Source}, 0)
	if err != nil {
		return false, err
	}
	card.StartCharge(id, c.Now)
	return wait, c.saveCard()
}

// endCharge records the result of an automatic charge on the card, so that what waited for it can go on.
func (c *customer) endCharge(p payment.Payment) error {
	result := c.account.Card.EndCharge(p, c.Now)
	if result.CardFailed {
		c.skipCard = true
	}
	if err := c.saveCard(); err != nil || !result.PaidLate {
		return err
	}
	return c.retryRenewals()
}

// pauseCardAfterRefund keeps a refund from being charged straight back.
func (c *customer) pauseCardAfterRefund() error {
	if !c.account.Card.PauseAfterRefund(c.account.Account) {
		return nil
	}
	c.skipCard = true
	return c.saveCard()
}
