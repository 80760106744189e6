package accounting

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/commitment"
	"meterbook/billing/rating"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/commitments"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// A commitment's shortfall is a line on the bill of its span's last period. Any later bill in the span adjusts that
// line in the same transaction, so the balance never shows late usage that the commitment has already paid for.

// issueRatedBill issues the bill of a period that settlement has rated, with its shortfall if it ends a span. A span's
// last period comes here even without usage, and gets no bill if it has no shortfall either.
func (c *customer) issueRatedBill(p metering.RatedPeriod) error {
	if len(c.account.Commitments) > 0 {
		changed, err := c.priceShortfall(&p)
		if err != nil {
			return err
		}
		if err := c.markSettled(p.Bill.Product, p.Bill.Period); err != nil || !changed && len(p.Earlier) == 0 {
			return err
		}
	}
	_, err := c.issueBill(p)
	return err
}

// priceShortfall gives a period's next bill the shortfall that it should have, and reports whether it has any lines.
func (c *customer) priceShortfall(p *metering.RatedPeriod) (hasLines bool, err error) {
	rated := *p.Bill
	b := c.Catalog.Version(rated.Product, rated.Version).Book
	var statement rating.Statement
	if span, found := commitment.EndingWith(c.account.Commitments, b, rated.Statement.Period); found {
		statement, err = metering.WithShortfall(c.Op, b, span, rated.Statement, bills.NoneExcluded, p.Earlier, p.Previous)
	} else {
		statement, err = rated.Statement.WithShortfall(b, nil) // Its commitment may have been ended since.
	}
	if err != nil {
		return false, err
	}
	next, hasLines := bill.Next(p.Latest(), statement)
	next.Account, next.Product, next.Version, next.Basis = rated.Account, rated.Product, rated.Version, rated.Basis
	next.ReratedBy = rated.ReratedBy
	p.Bill = &next
	return hasLines, next.Reconcile(b, p.Earlier)
}

// markSettled records that settlement has reached the end of a span, if a period is its last, and queues the next.
func (c *customer) markSettled(product billing.ProductID, period calendar.Period) error {
	b := c.Catalog.Latest(product).Book
	span, found := commitment.EndingWith(c.account.Commitments, b, period)
	if !found || span.IsSettled() {
		return nil
	}
	span.SettledThrough = span.End
	i := slices.IndexFunc(c.account.Commitments, func(other commitment.Commitment) bool { return other.ID == span.ID })
	c.account.Commitments[i] = span.Commitment
	if err := commitments.Save(c.Tx, span.Commitment); err != nil {
		return err
	}
	return metering.QueueSpan(c.Op, span.Next(b))
}

// adjustShortfallAfter follows a new bill. If that is in a settled span, it adjusts the span's shortfall, unless the
// next of the bills that are about to follow is in the span too. So periods are always paid for in their order.
func (c *customer) adjustShortfallAfter(p metering.RatedPeriod, following ...metering.RatedPeriod) error {
	span, found := commitment.Find(c.account.Commitments, c.Catalog.Latest(p.Bill.Product).Book, p.Bill.Period)
	if !found || !span.IsSettled() || len(following) > 0 && following[0].Bill.Period.Start.Before(span.End) {
		return nil
	}
	return c.adjustShortfall(span, p.Bill.ReratedBy)
}

// adjustShortfall bills the change in a span's shortfall, if there is one. The last period's usage stays as it was
// rated, so no event is read. ReratedBy is the corrected edition that caused the change, or zero.
func (c *customer) adjustShortfall(span commitment.Span, reratedBy billing.Version) error {
	period := span.LastPeriod(c.Catalog.Latest(span.Product).Book)
	latest, earlier, err := bills.Latest(c.Tx, c.account.ID, span.Product, period.Start)
	if err != nil {
		return err
	}
	if len(earlier) == 0 {
		latest.Product = span.Product
		latest.Version = c.Catalog.At(span.Product, period.Start).Version
		latest.Basis.Correction = c.Catalog.LastCorrection(span.Product)
		latest.Statement.Period = calendar.Period{Start: period.Start.UTC(), End: period.End.UTC()}
		latest.Statement.TaxRule = rating.TaxPrecisely
		if latest.Statement.Terms, err = accounts.PeriodRates(c.Tx, c.account, span.Product, period); err != nil {
			return err
		}
	}
	latest.ReratedBy = reratedBy
	p := metering.RatedPeriod{Bill: &latest, Earlier: earlier, Previous: latest.Statement}
	if changed, err := c.priceShortfall(&p); err != nil || !changed {
		return err
	}
	_, err = c.issueBill(p)
	return err
}

// RefundEndedSpans takes back the shortfalls that were billed for the spans after a commitment's new end.
func RefundEndedSpans(o *txn.Op, ended commitment.Commitment) error {
	return withCustomer(o, ended.Account, func(c *customer) error {
		b := c.Catalog.Latest(ended.Product).Book
		for span := ended.SpanAt(b, ended.EndsAt); span.IsSettled(); span = span.Next(b) {
			if err := c.adjustShortfall(span, 0); err != nil {
				return err
			}
		}
		return nil
	})
}
