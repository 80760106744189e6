package accounting

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/store/db"
	"meterbook/store/internal/payments"
	"meterbook/store/internal/txn"
)

// CardOffer returns an account's card payment options.
func (s *Service) CardOffer(ctx context.Context, id billing.AccountID) (payment.Offer, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (payment.Offer, error) {
		a, err := o.Account(id)
		if err != nil {
			return payment.Offer{}, err
		}
		stripe, err := loadStripe(o)
		return payment.Offer{Connected: stripe.Key != "", Range: stripe.Minimums.Range(a.Currency), Card: a.Card}, err
	})
}

// SetAutoTopUp changes an account's automatic top-up, and resumes a card that was paused.
func (s *Service) SetAutoTopUp(ctx context.Context, id billing.AccountID, auto payment.AutoTopUp) error {
	ctx = txn.ForCustomers(ctx)
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		return withCustomer(o, id, func(c *customer) error {
			card := &c.account.Card
			if !card.IsSaved() {
				return billing.Refuse(billing.Because(payment.NoCard, "the account has no saved card"))
			}
			if auto != (payment.AutoTopUp{}) {
				stripe, err := requireStripe(o)
				if err != nil {
					return err
				}
				if err := auto.Check(stripe.Minimums.Range(c.account.Currency)); err != nil {
					return err
				}
				card.Resume()
			}
			card.Auto = auto
			if err := c.saveCard(); err != nil {
				return err
			}
			return o.Audit("card.auto_top_up", id, card.Last4,
				"%s %s under %s", auto.Amount, c.account.Currency, auto.Below)
		})
	})
}

// RemoveCard removes an account's saved card, and withdraws its consent. No charge starts after it.
func (s *Service) RemoveCard(ctx context.Context, id billing.AccountID) error {
	ctx = txn.ForCustomers(ctx)
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return withCustomer(o, id, (*customer).removeCard) })
}

func (c *customer) removeCard() error {
	old := c.account.Card
	if err := payments.WithdrawConsent(c.Tx, c.account.ID); err != nil || !old.IsSaved() {
		return err
	}
	if err := c.replaceCard(payment.Card{}); err != nil {
		return err
	}
	return c.Audit("card.remove", c.account.ID, old.Last4, "%s", old.Brand)
}

// saveCardFromPayment saves the card that a payment used, unless its consent no longer holds.
func (c *customer) saveCardFromPayment(p payment.Payment, card payment.Instrument) error {
	replacement, ok := c.account.Card.Replacement(p, card)
	if !ok {
		return payments.QueueDetach(c.Tx, card.Method)
	}
	if err := c.replaceCard(replacement); err != nil {
		return err
	}
	if _, err := c.notify(notice.CardSaved, notice.Facts{Detail: card.Brand + " " + card.Last4}); err != nil {
		return err
	}
	return c.Audit("card.save", p.Account, card.Last4, "%s, %s, agreed by %s", card.Brand, p.ID, p.Consent)
}

// replaceCard sets the account's card, and has the old one detached at Stripe. A pending charge stays pending.
func (c *customer) replaceCard(card payment.Card) error {
	old := c.account.Card
	if old.IsSaved() && old.Method != card.Method {
		if err := payments.QueueDetach(c.Tx, old.Method); err != nil {
			return err
		}
	}
	card.Charge = old.Charge
	card.WaitUntil = old.WaitUntil
	c.account.Card = card
	return c.saveCard()
}

// saveCard stores the account's card. Dunning then finds what it is needed for, and when a pending charge times out.
func (c *customer) saveCard() error {
	c.needsDunning = true
	return payments.SaveCard(c.Tx, c.account.ID, c.account.Card)
}

// CardsToDetach returns up to 100 removed cards that are still saved at Stripe.
func (s *Service) CardsToDetach(ctx context.Context) ([]payment.Ref, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) ([]payment.Ref, error) { return payments.CardsToDetach(o.Tx, 100) })
}

// MarkCardDetached records that a removed card has been detached at Stripe.
func (s *Service) MarkCardDetached(ctx context.Context, method payment.Ref) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return payments.MarkDetached(o.Tx, method) })
}
