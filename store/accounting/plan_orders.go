package accounting

import (
	"cmp"
	"context"
	"errors"

	"meterbook/billing"
	"meterbook/billing/checkout"
	"meterbook/store/db"
	"meterbook/store/internal/checkouts"
	"meterbook/store/internal/txn"
)

// PlanOrder is a customer's request, from the checkout, to get onto a plan.
type PlanOrder struct {
	Account  billing.AccountID
	Choice   checkout.Choice
	Agreed   checkout.Agreement
	SaveCard bool   // The actor agrees that the card which pays be saved and charged.
	Client   string // Their network address, for throttling coupons.
	Key      txn.IdempotencyKey
}

func (s *Service) throttlePlanOrder(ctx context.Context, p PlanOrder) error {
	return ThrottleCoupon(ctx, s.db, CouponEntry{Code: p.Choice.Coupon, Client: p.Client})
}

// QuotePlanOrder prices an order, and changes nothing. If the choice is understood but refused, the quote says why.
func (s *Service) QuotePlanOrder(ctx context.Context, p PlanOrder) (checkout.Quote, error) {
	ctx = txn.ForCustomers(ctx)
	if err := s.throttlePlanOrder(ctx, p); err != nil {
		return checkout.Quote{}, err
	}
	return txn.Transact(ctx, s.db, db.DryRun, func(o *txn.Op) (checkout.Quote, error) {
		return quoteChoice(o, p.Account, p.Choice)
	})
}

// PlacePlanOrder places an order as it was agreed to. If it needs a card or a bank transfer, it only stores the order,
// which that payment then places.
func (s *Service) PlacePlanOrder(ctx context.Context, p PlanOrder) (checkout.Record, error) {
	ctx = txn.ForCustomers(ctx)
	if err := s.throttlePlanOrder(ctx, p); err != nil {
		return checkout.Record{}, err
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) (checkout.Record, error) {
		id, err := txn.Idempotent(o, p.Key, p.request(), func() (checkout.ID, error) { return p.place(o) })
		if err != nil {
			return checkout.Record{}, err
		}
		return loadCheckout(o, id)
	})
}

func (p PlanOrder) place(o *txn.Op) (checkout.ID, error) {
	if err := CatchUp(o, p.Account); err != nil { // A lock that the quote took would go when that is undone.
		return 0, err
	}
	q, err := quoteChoice(o, p.Account, p.Choice)
	if err != nil {
		return 0, err
	}
	if err := cmp.Or(q.CheckAgreed(p.Agreed), q.CheckPayable(p.Agreed)); err != nil {
		return 0, err
	}
	if err := cancelAwaitedOrder(o, p.Account, func(r checkout.Record) bool { return r.IsReplacedBy(q) }); err != nil {
		return 0, err
	}
	r := checkout.Record{Account: p.Account, Buyer: o.Actor.Name, Choice: q.Choice, Agreed: q.Agreement()}
	if err := withCustomer(o, p.Account, func(c *customer) (err error) {
		switch {
		case q.Funding.Card > 0:
			r.State = checkout.Waiting
			r.Payment, err = c.openCheckout(Checkout{Account: p.Account, Amount: q.Funding.Card, Consent: p.SaveCard})
		case q.Funding.Due > 0:
			r = r.AwaitTransfer(c.Now)
		default:
			r.State = checkout.Completed
			r.Result, err = c.carryOut(&q, false)
		}
		return err
	}); err != nil {
		return 0, err
	}
	return checkouts.Insert(o.Tx, r)
}

// PlacedPlanOrder returns an order that was confirmed in the checkout.
func (s *Service) PlacedPlanOrder(ctx context.Context, id checkout.ID) (checkout.Record, error) {
	return txn.Read(txn.ForCustomers(ctx), s.db, func(o *txn.Op) (checkout.Record, error) { return loadCheckout(o, id) })
}

func loadCheckout(o *txn.Op, id checkout.ID) (checkout.Record, error) {
	r, found, err := checkouts.Get(o.Tx, id)
	if err == nil && (!found || !o.CanSee(r.Account)) {
		err = billing.Missing("order", id.String())
	}
	return r, err
}

var errOnlyQuoted = errors.New("the order was only quoted")

// quoteChoice carries a choice out and undoes that, so that a quote meets every rule that the order would.
func quoteChoice(o *txn.Op, account billing.AccountID, choice checkout.Choice) (q checkout.Quote, err error) {
	err = o.Try(func() error {
		return withCustomer(o, account, func(c *customer) (err error) {
			if q.Decision, err = c.decide(choice); err != nil {
				return err
			}
			if _, q.Problem = c.carryOut(&q, true); q.Problem != nil && !checkout.IsRefusal(q.Problem) {
				return q.Problem
			}
			return errOnlyQuoted
		})
	})
	if errors.Is(err, errOnlyQuoted) {
		return q, nil
	}
	return q, err
}
