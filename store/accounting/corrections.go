package accounting

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/store/internal/bills"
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
	if err := c.adjustShortfalls(p); err != nil {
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
