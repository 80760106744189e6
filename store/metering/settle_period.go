package metering

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/commitment"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/billing/rerating"
	"meterbook/billing/wallet"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/txn"
)

// RatedPeriod is one period of a settlement.
type RatedPeriod struct {
	Due    due.Period
	queued bool            // It has a row in the queue; it is not just the successor of the period before.
	passes rerating.Passes // Where its account stands in the product's re-ratings.
	// Earlier is the bills that the period has already, and Previous is the statement of the last of them.
	Earlier        []bill.Summary
	Previous       rating.Statement
	Bill           *bill.Bill // Nil if the period needs none.
	postponedUntil time.Time  // Set if it is too soon for another adjustment.
	// Accrued is what the period's usage had cost when each grant that expired during it did.
	Accrued map[billing.GrantID]money.Amount

	hasTotals     bool           // Its book uses billing months.
	changedTotals *rating.Totals // Nil if it leaves its billing month's totals as they were.
	// monthGoesOn says that the next period resumes from those totals, and so must be rated after it.
	monthGoesOn bool
	gauges      []rating.Gauge

	details   bills.Details
	detailsOf *bill.Bill
}

// Latest returns the summary and statement of the last bill that the period has already, or nil if it has none.
func (p *RatedPeriod) Latest() *bill.Bill {
	if len(p.Earlier) == 0 {
		return nil
	}
	return &bill.Bill{Summary: p.Earlier[len(p.Earlier)-1], Statement: p.Previous}
}

// Details returns what is to be stored with the period's bill. They are made anew only if the bill has been replaced.
func (p *RatedPeriod) Details() (_ bills.Details, err error) {
	if p.detailsOf != p.Bill {
		if p.details, err = bills.DetailsOf(p.Bill, p.Previous); err == nil {
			p.detailsOf = p.Bill
		}
	}
	return p.details, err
}

// ratePeriod rates a period, and sets the bill or adjustment that it needs, if any. Grants are the account's.
func ratePeriod(o *txn.Op, rated *RatedPeriod, r Rater, account accounts.Row, grants []wallet.Grant) (err error) {
	entry := rated.Due
	var opened bill.Bill
	if opened, rated.Earlier, err = bills.Latest(o.Tx, entry.Account, entry.Product, entry.Start); err != nil {
		return err
	}
	if final, err := isFinal(o, entry.Series, entry.Start); err != nil || final {
		return err // Its bills are final, and its events may have been archived.
	}
	var latest *bill.Bill
	if len(rated.Earlier) > 0 {
		latest = &opened
		rated.Previous = opened.Statement
	}
	e := o.Catalog.At(entry.Product, entry.Start)
	taxed, err := periodTerms(o, account, entry.Product, e.Period(entry.Start), latest)
	if err != nil {
		return err
	}
	statement, basis, err := r.RateWithTermsOf(e.Book, e.Period(entry.Start), taxed)
	if err != nil {
		return err
	}
	rated.gauges = statement.Gauges
	if e.UsesBillingMonths() {
		rated.hasTotals = true
		rated.changedTotals = r.changedTotals(e.Book)
		rated.monthGoesOn = r.monthGoesOn(e.Book, statement.Period)
	}
	if rated.Accrued, err = costAtGrantExpiries(r, e.Book, statement, grants, latest != nil); err != nil {
		return err
	}
	if statement, err = statement.WithShortfall(e.Book, rated.Previous.Shortfall); err != nil {
		return err
	}
	next, needed := bill.Next(latest, statement)
	if _, endsSpan := commitment.EndingWith(account.Commitments, e.Book, statement.Period); endsSpan && latest == nil {
		needed = true // It may have a shortfall.
	}
	if !needed {
		if needed, err = movesExpiredCredit(o, *rated, grants); err != nil {
			return err
		}
	}
	switch {
	case !needed:
	case latest != nil && o.Now.Before(latest.NextAdjustment()) && !o.Now.Before(latest.IssuedAt.Add(-watermarkStep)) &&
		!rated.passes.AreWaitingFor(latest):
		rated.postponedUntil = latest.NextAdjustment()
	default:
		next.Account = entry.Account
		next.Product = entry.Product
		next.Version = e.Version
		next.Basis = basis
		next.Basis.Correction = o.Catalog.LastCorrection(entry.Product)
		if latest != nil || !entry.Recurring { // Otherwise its turn has simply come.
			next.ReratedBy = rated.passes.Cause(o.Catalog, entry.Product, statement.Period, latest)
		}
		rated.Bill = &next
		return next.Reconcile(e.Book, rated.Earlier)
	}
	return nil
}

// periodTerms returns a statement with a period's discount, tax rate and tax rule: those of its latest bill if it has
// one, or else those in force at its end.
func periodTerms(
	o *txn.Op, account accounts.Row, product billing.ProductID, period calendar.Period, latest *bill.Bill,
) (rating.Statement, error) {
	if latest != nil {
		return latest.Statement, nil
	}
	rates, err := accounts.PeriodRates(o.Tx, account, product, period)
	return rating.Statement{Terms: rates, TaxRule: rating.TaxPrecisely}, err
}

// costAtGrantExpiries rates a statement's period up to the expiry of each grant that expired during it and could
// pay for some of it.
func costAtGrantExpiries(
	r Rater, b *book.Book, whole rating.Statement, grants []wallet.Grant, billedBefore bool,
) (map[billing.GrantID]money.Amount, error) {
	costs := map[billing.GrantID]money.Amount{}
	for _, g := range grants {
		expiredDuring := g.ExpiresAt.After(whole.Period.Start) && g.ExpiresAt.Before(whole.Period.End)
		// A grant with nothing left matters only if it has paid for this period.
		if !expiredDuring || g.Remaining+g.Lapsed == 0 && !billedBefore {
			continue
		}
		then, _, err := r.stoppedAt(g.ExpiresAt).RateWithTermsOf(b, b.Period(whole.Period.Start), whole)
		if err != nil {
			return nil, err
		}
		costs[g.ID] = then.Total
	}
	return costs, nil
}

// movesExpiredCredit reports whether usage has moved across a grant's expiry, so that a period needs an adjustment
// although its total is the same.
func movesExpiredCredit(o *txn.Op, rated RatedPeriod, grants []wallet.Grant) (bool, error) {
	if len(rated.Accrued) == 0 || len(rated.Earlier) == 0 {
		return false, nil
	}
	var ids []billing.BillID
	for _, earlier := range rated.Earlier {
		ids = append(ids, earlier.ID)
	}
	credit, err := ledger.CreditSpent(o.Tx, ids)
	paid := wallet.Paid{Credit: credit, Accrued: rated.Accrued}
	return len(paid.AccrualChanges(grants, bill.Add(rated.Earlier).Total)) > 0, err
}
