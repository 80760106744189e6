package store

import (
	"context"
	"crypto/rand"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/payment"
	"meterbook/store/internal/payments"
)

// maxCheckouts in an hour keeps an account from being used to try out stolen cards.
const maxCheckouts = 20

// Checkout asks to pay on Stripe's page.
type Checkout struct {
	Account  billing.AccountID
	Amount   money.Amount
	CardOnly bool           // Save a card, and pay nothing.
	Consent  bool           // The actor agrees that the card be saved and charged.
	Key      IdempotencyKey `json:"-"`
}

// OpenCheckout stores the payment that a customer is about to make.
func (s *Store) OpenCheckout(ctx context.Context, k Checkout) (payment.Payment, error) {
	ctx = forCustomers(ctx)
	if k.CardOnly && !k.Consent {
		return payment.Payment{}, billing.Invalidf("", "tick the box to agree that the card may be charged")
	}
	return write(ctx, s, func(o *op) (payment.Payment, error) {
		id, err := once(o, k.Key, k.request(), func() (payment.ID, error) {
			return ask(o, k.Account, func(c *customer) (payment.ID, error) { return c.openCheckout(k) })
		})
		if err != nil {
			return payment.Payment{}, err
		}
		return payments.Get(o.Tx, id)
	})
}

func (c *customer) openCheckout(k Checkout) (payment.ID, error) {
	with, err := c.connectedStripe()
	if err != nil {
		return 0, err
	}
	p := payment.Payment{Purpose: payment.SaveCard}
	if !k.CardOnly {
		p.Purpose, p.Amount = payment.TopUp, k.Amount
		if err := with.Minimums.Range(c.account.Currency).Check("pay", k.Amount); err != nil {
			return 0, err
		}
	}
	if k.Consent {
		p.Consent = c.actor.Name
	}
	recent, err := payments.CountCheckouts(c.Tx, k.Account, realTime().Add(-time.Hour))
	if err != nil {
		return 0, err
	}
	if recent >= maxCheckouts {
		return 0, billing.Refuse(billing.Because(payment.TooMany, "an account can start %d payments in an hour; try again later", maxCheckouts))
	}
	return c.openPayment(p, firstCheck)
}

func (c *customer) openPayment(p payment.Payment, checkAfter time.Duration) (payment.ID, error) {
	p.Token, p.State = newPaymentToken(), payment.Open
	p.Account, p.Currency, p.CreatedAt, p.AskedAt = c.account.ID, c.account.Currency, c.now, realTime()
	err := payments.Insert(c.Tx, &p, p.AskedAt.Add(checkAfter))
	return p.ID, err
}

func newPaymentToken() payment.Token { return payment.Token(rand.Text()) }

// PaymentFilter narrows a list of payments.
type PaymentFilter = payments.Filter

// Payments returns a page of the card payments.
func (s *Store) Payments(ctx context.Context, f PaymentFilter, p billing.Paging) (billing.Page[payment.Payment], error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (billing.Page[payment.Payment], error) {
		f.Account = o.within(f.Account)
		return payments.List(o.Tx, f, p)
	})
}

// Payment returns one, with its refunds and disputes.
func (s *Store) Payment(ctx context.Context, id payment.ID) (payment.Case, error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (payment.Case, error) { return o.paymentCase(id) })
}

func (o *op) paymentCase(id payment.ID) (k payment.Case, err error) {
	if k.Payment, err = payments.Get(o.Tx, id); err != nil {
		return k, err
	}
	if !o.sees(k.Account) {
		return k, billing.Missing("payment", id.String())
	}
	k.Reversals, err = payments.Reversals(o.Tx, id)
	return k, err
}

// withPayment changes a payment under its account's lock, and returns it as it is then.
func (o *op) withPayment(id payment.ID, change func(*customer, *payment.Case) error) (payment.Case, error) {
	unlocked, err := payments.Get(o.Tx, id)
	if err != nil {
		return payment.Case{}, err
	}
	return ask(o, unlocked.Account, func(c *customer) (payment.Case, error) {
		k, err := o.paymentCase(id)
		if err != nil {
			return k, err
		}
		if err := change(c, &k); err != nil {
			return k, err
		}
		return k, payments.Save(o.Tx, k.Payment)
	})
}
