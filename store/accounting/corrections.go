package accounting

import (
	"cmp"
	"context"
	"strings"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/store/db"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
	"meterbook/store/metering"
)

// Correction changes what a bill's period costs, by an amount before tax.
type Correction struct {
	Bill   billing.BillID
	Amount money.Amount // Negative to give money back.
	Reason string
	Key    txn.IdempotencyKey `json:"-"`
}

func checkReason(reason string) error {
	if strings.TrimSpace(reason) == "" {
		return billing.Invalidf("reason", "is missing")
	}
	return billing.CheckText("reason", reason)
}

// Correct issues an adjustment that an admin asked for.
func (s *Service) Correct(ctx context.Context, co Correction) (bill.Bill, error) {
	if err := checkReason(co.Reason); err != nil {
		return bill.Bill{}, err
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) (bill.Bill, error) {
		id, err := txn.Idempotent(o, co.Key, co.request(), func() (billing.BillID, error) {
			of, err := o.BillSummary(co.Bill)
			if err != nil {
				return 0, err
			}
			return withCustomerResult(o, of.Account, func(c *customer) (billing.BillID, error) { return c.correct(of, co) })
		})
		if err != nil {
			return bill.Bill{}, err
		}
		return o.Bill(id)
	})
}

func (c *customer) correct(of bill.Summary, co Correction) (billing.BillID, error) {
	next, earlier, err := draftCorrection(c.Op, of, co)
	if err != nil {
		return 0, err
	}
	if next, err = c.issue(metering.RatedPeriod{Bill: &next, Previous: next.Statement, Earlier: earlier}); err != nil {
		return 0, err
	}
	return next.ID, c.Audit("bill.correct", of.Account, of.ID.String(), "%s %s: %s", next.Total, c.account.Currency, co.Reason)
}

// draftCorrection returns the adjustment, and its period's bills so far.
func draftCorrection(o *txn.Op, of bill.Summary, co Correction) (next bill.Bill, earlier []bill.Summary, err error) {
	b := o.Catalog.Version(of.Product, of.Version).Book
	latest, earlier, err := bills.Latest(o.Tx, of.Account, of.Product, of.Period.Start)
	if err != nil {
		return next, nil, err
	}
	rounding := b.Rounding
	if s := latest.Statement; !s.Terms.Discount.IsZero() { // What was billed has the discount's places.
		rounding = s.TaxRule.Rounding(b)
	}
	if rounded, err := rounding.Round(co.Amount.Number()); err != nil || rounded != co.Amount || co.Amount == 0 {
		return next, nil, billing.Invalidf("amount", "must not be zero, and can have at most %d decimal places", rounding.Places)
	}
	if billed := bill.Add(earlier); billed.Total-billed.Tax+co.Amount < 0 {
		net := billed.Total - billed.Tax
		return next, nil, billing.Refuse(billing.Because(billing.MoreThanBilled, "the period has been billed only %s before tax", net).
			About("amount", co.Amount.String(), net.String()))
	}
	if next, err = bill.Correct(b, &latest, co.Amount, co.Reason); err != nil {
		return next, nil, billing.Invalidf("amount", "is too large: %v", err)
	}
	err = next.Reconcile(b, earlier)
	return next, earlier, err
}

// VoidEvent takes a wrongly reported event out of rating, and has its period
// rated again. Its identity stays taken. Voiding it again changes nothing.
func (s *Service) VoidEvent(ctx context.Context, source billing.Source, id billing.EventID, reason string) error {
	if err := checkReason(reason); err != nil {
		return err
	}
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		record, found, err := o.Events.Find(source, id)
		if err != nil || !found {
			return cmp.Or(err, billing.Missing("event", id))
		}
		r, err := o.Resource(record.Subject)
		if err != nil {
			return err
		}
		if record.Voided {
			return nil
		}
		return withCustomer(o, r.Account, func(c *customer) error {
			if err := metering.CheckVoidable(c.Op, r, record.Time); err != nil {
				return err
			}
			if voided, err := usage.Void(c.Tx, record.Seq, c.Now, reason); err != nil || !voided {
				return err
			}
			// It may have set a level, so later periods are rated again too.
			if err := due.Enqueue(c.Tx, metering.DuePeriodAt(c.Op, due.Series{Account: r.Account, Product: r.Product}, record.Time, true)); err != nil {
				return err
			}
			return c.Audit("event.void", r.Account, string(id), "%s", reason)
		})
	})
}
