package accounting

import (
	"cmp"
	"context"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/store/db"
	"meterbook/store/internal/payments"
	"meterbook/store/internal/txn"
)

// CardOffer returns what an account can do by card.
func (s *Service) CardOffer(ctx context.Context, id billing.AccountID) (payment.Offer, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (payment.Offer, error) {
		a, err := o.Account(id)
		if err != nil {
			return payment.Offer{}, err
		}
		with, err := stripe(o)
		return payment.Offer{Connected: with.Key != "", Range: with.Minimums.Range(a.Currency), Card: a.Card}, err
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
				with, err := connectedStripe(o)
				amounts := with.Minimums.Range(c.account.Currency)
				marks := payment.Range{Most: amounts.Most, Step: amounts.Step}
				if err := cmp.Or(err, marks.Check("below", auto.Below), amounts.Check("add", auto.Amount)); err != nil {
					return err
				}
				card.Resume()
			}
			card.Auto = auto
			if err := c.saveCard(); err != nil {
				return err
			}
			return o.Audit("card.auto_top_up", id, card.Last4, "%s %s under %s", auto.Amount, c.account.Currency, auto.Below)
		})
	})
}

// RemoveCard withdraws an account's consent. No charge starts after it.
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

// keepCard saves the card of a payment, unless its consent has since been withdrawn or a later one given.
func (c *customer) keepCard(p payment.Payment, card payment.Instrument) error {
	old := c.account.Card
	if p.Consent == "" || p.ID < old.SavedBy {
		return payments.QueueDetach(c.Tx, card.Method)
	}
	if err := c.replaceCard(payment.Card{Instrument: card, SavedBy: p.ID, AgreedBy: p.Consent, AgreedAt: p.CreatedAt, Auto: old.Auto}); err != nil {
		return err
	}
	if _, err := c.tell(notice.CardSaved, notice.Facts{Detail: card.Brand + " " + card.Last4}); err != nil {
		return err
	}
	return c.Audit("card.save", p.Account, card.Last4, "%s, %s, agreed by %s", card.Brand, p.ID, p.Consent)
}

func (c *customer) replaceCard(card payment.Card) error {
	old := c.account.Card
	if old.IsSaved() && old.Method != card.Method {
		if err := payments.QueueDetach(c.Tx, old.Method); err != nil {
			return err
		}
	}
	card.Charge, card.WaitUntil = old.Charge, old.WaitUntil
	c.account.Card = card
	return c.saveCard()
}

// saveCard also asks for a review, which finds what the card is now needed for, and until when it is awaited.
func (c *customer) saveCard() error {
	c.stale = true
	return payments.SaveCard(c.Tx, c.account.ID, c.account.Card)
}

// CardsToDetach returns some removed cards that Stripe still keeps.
func (s *Service) CardsToDetach(ctx context.Context) ([]payment.Ref, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) ([]payment.Ref, error) { return payments.CardsToDetach(o.Tx, 100) })
}

// MarkCardDetached notes that Stripe no longer keeps one.
func (s *Service) MarkCardDetached(ctx context.Context, method payment.Ref) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return payments.MarkDetached(o.Tx, method) })
}
