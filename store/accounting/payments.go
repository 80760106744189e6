package accounting

import (
	"context"
	"crypto/rand"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/payment"
	"meterbook/store/internal/payments"
	"meterbook/store/internal/txn"
)

// maxCheckoutsPerHour keeps an account from being used to test stolen cards.
const maxCheckoutsPerHour = 20

// Checkout is a request to pay on Stripe's Checkout page.
type Checkout struct {
	Account  billing.AccountID
	Amount   money.Amount
	CardOnly bool               // Save a card, and pay nothing.
	Consent  bool               // The actor agrees that the card be saved and charged.
	Key      txn.IdempotencyKey `json:"-"`
}

// OpenCheckout stores the payment that a customer is about to make.
func (s *Service) OpenCheckout(ctx context.Context, k Checkout) (payment.Payment, error) {
	ctx = txn.ForCustomers(ctx)
	if k.CardOnly && !k.Consent {
		return payment.Payment{}, billing.Invalidf("", "select the checkbox to authorize charges to the card")
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) (payment.Payment, error) {
		id, err := txn.Idempotent(o, k.Key, k.request(), func() (payment.ID, error) {
			return withCustomerResult(o, k.Account, func(c *customer) (payment.ID, error) { return c.openCheckout(k) })
		})
		if err != nil {
			return payment.Payment{}, err
		}
		return payments.Get(o.Tx, id)
	})
}

func (c *customer) openCheckout(k Checkout) (payment.ID, error) {
	stripe, err := requireStripe(c.Op)
	if err != nil {
		return 0, err
	}
	p := payment.Payment{Purpose: payment.SaveCard}
	if !k.CardOnly {
		p.Purpose = payment.TopUp
		p.Amount = k.Amount
		if err := stripe.Minimums.Range(c.account.Currency).Check("pay", k.Amount); err != nil {
			return 0, err
		}
	}
	if k.Consent {
		p.Consent = c.Actor.Name
	}
	recent, err := payments.CountCheckouts(c.Tx, k.Account, txn.RealTime().Add(-time.Hour))
	if err != nil {
		return 0, err
	}
	if recent >= maxCheckoutsPerHour {
		return 0, billing.Refuse(billing.Because(payment.TooMany,
			"an account can start %d payments in an hour; try again later", maxCheckoutsPerHour))
	}
	return c.openPayment(p, minCheckDelay)
}

// openPayment stores a new payment, and schedules its first check.
func (c *customer) openPayment(p payment.Payment, checkAfter time.Duration) (payment.ID, error) {
	p.Token = newPaymentToken()
	p.State = payment.Open
	p.Account = c.account.ID
	p.Currency = c.account.Currency
	p.CreatedAt = c.Now
	p.AskedAt = txn.RealTime()
	err := payments.Insert(c.Tx, &p, p.AskedAt.Add(checkAfter))
	return p.ID, err
}

func newPaymentToken() payment.Token { return payment.Token(rand.Text()) }

// PaymentFilter narrows a list of payments.
type PaymentFilter = payments.Filter

// Payments returns a page of the card payments.
func (s *Service) Payments(
	ctx context.Context, f PaymentFilter, p billing.Paging,
) (billing.Page[payment.Payment], error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (billing.Page[payment.Payment], error) {
		f.Account = o.Scope(f.Account)
		return payments.List(o.Tx, f, p)
	})
}

// Payment returns a payment, with its refunds and disputes.
func (s *Service) Payment(ctx context.Context, id payment.ID) (payment.Case, error) {
	ctx = txn.ForCustomers(ctx)
	return txn.Read(ctx, s.db, func(o *txn.Op) (payment.Case, error) { return loadPayment(o, id) })
}

func loadPayment(o *txn.Op, id payment.ID) (k payment.Case, err error) {
	if k.Payment, err = payments.Get(o.Tx, id); err != nil {
		return k, err
	}
	if !o.CanSee(k.Account) {
		return k, billing.Missing("payment", id.String())
	}
	k.Reversals, err = payments.Reversals(o.Tx, id)
	return k, err
}

// withPayment changes a payment under its account's lock, and returns it as it is then.
func withPayment(o *txn.Op, id payment.ID, change func(*customer, *payment.Case) error) (payment.Case, error) {
	unlocked, err := payments.Get(o.Tx, id)
	if err != nil {
		return payment.Case{}, err
	}
	var k payment.Case
	err = withAnyCustomer(o, unlocked.Account, func(c *customer) (err error) {
		if k, err = loadPayment(o, id); err != nil {
			return err
		}
		if err := change(c, &k); err != nil {
			return err
		}
		return payments.Save(o.Tx, k.Payment)
	})
	return k, err
}
