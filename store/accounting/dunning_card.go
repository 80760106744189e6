package accounting

import (
	"slices"
	"time"

	"meterbook/billing/money"
	"meterbook/billing/overdue"
	"meterbook/billing/payment"
	"meterbook/billing/subscription"
	"meterbook/store/internal/subscriptions"
)

// chargeForBalance asks the saved card for what the balance needs, and reports
// whether judging the account must wait for the answer.
func (c *customer) chargeForBalance() (waiting bool, err error) {
	a := &c.account
	if !a.Card.IsSaved() {
		return false, nil
	}
	purpose, need := a.Card.Need(a.Account, c.Now)
	waiting, err = c.charge(purpose, need)
	return waiting && !a.IsOverdue(), err
}

// chargeForRenewal asks the saved card for what an attempt lacks, and reports
// whether the attempt, and so the expiry, must wait for the answer.
func (c *customer) chargeForRenewal(s subscription.Subscription, dueAt time.Time) (waiting bool, err error) {
	if !c.account.Card.IsSaved() {
		return false, nil
	}
	q, refusal, err := c.quoteAttempt(s, dueAt)
	if err != nil || refusal != nil {
		return false, err
	}
	return c.charge(payment.Renewal, q.Short)
}

// charge only stores the request: a job takes it to Stripe, outside any transaction.
// While collections are paused it stores none, and what needs the money waits for the pause to end.
func (c *customer) charge(purpose payment.Purpose, need money.Amount) (waiting bool, err error) {
	card := &c.account.Card
	paused := c.account.Standing.IsPaused(c.Now)
	if need == 0 || !paused && (card.Charge != 0 || c.cardSpared) {
		return need > 0 && card.IsAwaited(c.Now), nil
	}
	with, err := stripe(c.Op)
	amounts := with.Minimums.Range(c.account.Currency)
	if err != nil || with.Key == "" || need > amounts.Most {
		return false, err
	}
	if paused {
		return true, nil
	}
	if card.Charge, err = c.openPayment(payment.Payment{Purpose: purpose, Amount: amounts.RoundUp(need), Source: card.Source}, 0); err != nil {
		return false, err
	}
	card.WaitUntil = c.Now.Add(payment.ChargeTimeout)
	return true, c.saveCard()
}

// endCharge lets go what was waiting for a charge.
func (c *customer) endCharge(p payment.Payment) error {
	card := &c.account.Card
	late := card.Charge != p.ID || !c.Now.Before(card.WaitUntil)
	if card.Charge == p.ID {
		card.Charge, card.WaitUntil = 0, time.Time{}
	}
	switch {
	case card.Source != p.Source || p.State == payment.Abandoned:
	case p.State == payment.Succeeded:
		card.Resume()
	default:
		card.Fail(p.Failure, c.Now)
		c.cardSpared = true
	}
	if err := c.saveCard(); err != nil || !late || p.State != payment.Succeeded {
		return err
	}
	return c.renewLate()
}

// renewLate makes up for the attempts that gave up waiting for money that has now come.
func (c *customer) renewLate() error {
	subs, err := c.unrenewed()
	if err != nil {
		return err
	}
	for _, s := range subs {
		if s.Covers(c.Now) {
			s.State = subscription.Active // Its resources never stopped, so its terms have no gap.
		}
		q, refusal, err := c.quoteAttempt(s, c.Now)
		if err == nil && refusal == nil && q.Short == 0 {
			err = c.order(&q, Consent{})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// unrenewed returns the subscriptions whose automatic attempts have begun.
func (c *customer) unrenewed() ([]subscription.Subscription, error) {
	subs, err := subscriptions.All(c.Tx, subscriptions.Filter{Account: c.account.ID, Live: true})
	return slices.DeleteFunc(subs, func(s subscription.Subscription) bool {
		return s.Renewal != subscription.Auto || overdue.PolicyOf(c.Catalog, s.Product).FirstRenewalStep(s).After(c.Now)
	}), err
}

// spareCard keeps a refund from being charged straight back.
func (c *customer) spareCard() error {
	a := &c.account
	if !a.Card.IsSaved() || a.Owed() == 0 && !a.Card.Auto.IsDue(a.Account) {
		return nil
	}
	a.Card.Paused, c.cardSpared = true, true
	return c.saveCard()
}
