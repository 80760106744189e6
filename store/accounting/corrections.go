package accounting

import (
	"cmp"
	"context"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/store/db"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// Correction changes what a bill's period costs, by an amount before tax.
type Correction struct {
	Bill   billing.BillID
	Amount money.Amount // Negative to give money back.
	Reason string
	Key    txn.IdempotencyKey `json:"-"`
}

// Correct issues an adjustment that an admin asked for.
func (s *Service) Correct(ctx context.Context, co Correction) (bill.Bill, error) {
	if err := billing.CheckRequiredText("reason", co.Reason); err != nil {
		return bill.Bill{}, err
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) (bill.Bill, error) {
		id, err := txn.Idempotent(o, co.Key, co.request(), func() (billing.BillID, error) {
			original, err := o.BillSummary(co.Bill)
			if err != nil {
				return 0, err
			}
			return withCustomerResult(o, original.Account, func(c *customer) (billing.BillID, error) {
				return c.correct(original, co)
			})
		})
		if err != nil {
			return bill.Bill{}, err
		}
		return o.Bill(id)
	})
}

// PreviewCorrection returns the adjustment that Correct would issue. It only reads, since a dry run would use up a
// bill's number on PostgreSQL.
func (s *Service) PreviewCorrection(ctx context.Context, co Correction) (bill.Bill, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (bill.Bill, error) {
		original, err := o.BillSummary(co.Bill)
		if err != nil {
			return bill.Bill{}, err
		}
		adjustment, _, err := priceCorrection(o, original, co)
		return adjustment, err
	})
}

func (c *customer) correct(original bill.Summary, co Correction) (billing.BillID, error) {
	adjustment, earlier, err := priceCorrection(c.Op, original, co)
	if err != nil {
		return 0, err
	}
	p := metering.RatedPeriod{Bill: &adjustment, Previous: adjustment.Statement, Earlier: earlier}
	issued, err := c.issueBill(p)
	if err != nil {
		return 0, err
	}
	if err := c.adjustShortfallAfter(p); err != nil {
		return 0, err
	}
	return issued.ID, c.Audit("bill.correct", original.Account, original.ID.String(),
		"%s %s: %s", issued.Total, c.account.Currency, co.Reason)
}

// priceCorrection returns a correction's adjustment, and the bills that its period has so far.
func priceCorrection(o *txn.Op, original bill.Summary, co Correction) (bill.Bill, []bill.Summary, error) {
	latest, earlier, err := bills.Latest(o.Tx, original.Account, original.Product, original.Period.Start)
	if err != nil {
		return bill.Bill{}, nil, err
	}
	b := o.Catalog.Version(latest.Product, latest.Version).Book
	adjustment, err := bill.PriceCorrection(b, latest, earlier, co.Amount, co.Reason)
	return adjustment, earlier, err
}

// OrderCorrection gives back some of what an order charged.
type OrderCorrection struct {
	Order  billing.OrderID
	Amount money.Amount // Before tax, and negative.
	Reason string
	Key    txn.IdempotencyKey `json:"-"`
}

// CorrectOrder places an order that gives back some of an earlier one, the way that was paid.
func (s *Service) CorrectOrder(ctx context.Context, co OrderCorrection) (subscription.Order, error) {
	if err := billing.CheckRequiredText("reason", co.Reason); err != nil {
		return subscription.Order{}, err
	}
	q, err := s.runOrder(ctx, co.request(), Consent{Key: co.Key}, func(o *txn.Op) (subscription.Quote, error) {
		return co.place(o, false)
	})
	return q.Order, err
}

// PreviewOrderCorrection returns the order that CorrectOrder would place, and changes nothing. It needs no reason.
func (s *Service) PreviewOrderCorrection(ctx context.Context, co OrderCorrection) (subscription.Order, error) {
	q, err := txn.Transact(ctx, s.db, db.DryRun, func(o *txn.Op) (subscription.Quote, error) { return co.place(o, true) })
	return q.Order, err
}

func (co OrderCorrection) place(o *txn.Op, preview bool) (subscription.Quote, error) {
	original, found, err := subscriptions.Order(o.Tx, co.Order)
	if err != nil || !found {
		return subscription.Quote{}, cmp.Or(err, billing.Missing("order", co.Order.String()))
	}
	return withSubscription(o, original.Subscription,
		func(c *customer, s subscription.Subscription) (subscription.Quote, error) {
			r, err := c.priceOrderCorrection(original, co)
			if err != nil || preview {
				return subscription.Quote{Order: r.order}, err
			}
			s.Paid.Lower(original, r.order)
			if err := subscriptions.Save(c.Tx, s); err != nil {
				return subscription.Quote{}, err
			}
			err = c.postOrderCorrection(&r)
			return subscription.Quote{Order: r.order, After: s}, err
		})
}

// orderRefund is an order's correction, and where its money goes.
type orderRefund struct {
	order    subscription.Order
	credit   wallet.CreditReturn
	withheld wallet.Withheld
}

func (c *customer) priceOrderCorrection(original subscription.Order, co OrderCorrection) (r orderRefund, err error) {
	all, err := subscriptions.AllOrders(c.Tx, original.Account, original.Subscription)
	if err != nil {
		return r, err
	}
	later, err := ledger.OrderCredits(c.Tx, original.ID)
	if err != nil {
		return r, err
	}
	var laterCredit money.Amount
	for _, paid := range later {
		laterCredit += paid.Amount
	}
	b := c.Catalog.Version(original.Product, original.Version).Book
	if r.order, err = subscription.Correct(b, all, original, laterCredit, co.Amount, c.Now); err != nil {
		return r, err
	}
	paid, err := ledger.OfOrder(c.Tx, original.ID)
	if err != nil {
		return r, err
	}
	uses, err := c.wallet.CreditUses(c.Tx)
	if err != nil {
		return r, err
	}
	o := &r.order
	r.credit = c.wallet.PlanCreditReturn(paid, later, -o.Credit, uses, c.Now)
	o.Credit = -r.credit.Total
	o.Cash = o.Amount - o.Credit
	r.withheld, err = c.withholding(-o.Cash, func() ([]wallet.Entry, error) { return []wallet.Entry{paid}, nil })
	o.Working.Corrects.Reason = co.Reason
	o.Working.Corrects.Expired = r.credit.Expired
	o.Working.Corrects.Withheld = r.withheld.Total()
	return r, err
}

func (c *customer) postOrderCorrection(r *orderRefund) error {
	o := &r.order
	if err := subscriptions.InsertOrder(c.Tx, o); err != nil {
		return err
	}
	price := wallet.Price{Total: o.Amount, Tax: o.Tax}
	if err := c.recordRevenue(o.Product, o.At, price); err != nil {
		return err
	}
	if err := c.postWithheld(wallet.Entry{Kind: wallet.RefundWithheld, Note: o.ID.String()}, r.withheld); err != nil {
		return err
	}
	corrects := o.Working.Corrects
	entry := wallet.Entry{Kind: wallet.Refund, Order: o.ID, Note: corrects.Reason}
	c.wallet.CancelOrderDebts([]billing.OrderID{corrects.Order}, -o.Cash-corrects.Withheld)
	entry.Postings = c.wallet.RefundOrder(price, r.credit)
	if _, err := c.post(entry); err != nil {
		return err
	}
	return c.Audit("order.correct", o.Account, corrects.Order.String(),
		"%s %s: %s", o.Amount, c.account.Currency, corrects.Reason)
}

// entriesOf returns the entries of a subscription's orders. A correction's has the id of its original's, since it
// changes what was charged then.
func (c *customer) entriesOf(orders []subscription.Order) (entries []wallet.Entry, err error) {
	entries = make([]wallet.Entry, len(orders))
	for i, e := range orders {
		dated := e.ID
		if e.Working.Corrects != nil {
			dated = e.Working.Corrects.Order
		}
		if entries[i], err = ledger.OfOrder(c.Tx, dated); err != nil {
			return nil, err
		}
		entries[i].Cash = -e.Cash
	}
	return entries, nil
}
