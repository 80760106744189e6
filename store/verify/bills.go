package verify

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
	"meterbook/billing/rerating"
	"meterbook/billing/wallet"
	"meterbook/store/db"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/usage"
	"meterbook/store/metering"
)

// longestMonth is more than any billing month lasts, unless it is a long trial.
const longestMonth = 32 * 24 * time.Hour

// newRater returns a rater that reads archived events too.
func (v *verifier) newRater(series due.Series, upTo bill.Basis) (metering.Rater, error) {
	r, err := metering.NewRater(v.Op, series, upTo)
	if err != nil || v.Instance.ClosedThrough.IsZero() {
		return r, err
	}
	through, err := usage.AccountArchivedThrough(v.Tx, series.Account, series.Product)
	return r.WithArchives(through, v.archiveFolder), err
}

// verifySeries checks each period that has a bill, a late event or a live resource.
func (v *verifier) verifySeries(series due.Series, late []time.Time) error {
	r, err := v.newRater(series, metering.LatestBasis)
	if err != nil {
		return err
	}
	pending, err := due.Periods(v.Tx, series)
	if err != nil {
		return err
	}
	passes, err := metering.Passes(v.Op, series)
	if err != nil {
		return err
	}
	usesMonths := v.Catalog.Latest(series.Product).UsesBillingMonths()
	awaited := func(start time.Time) bool {
		return passes.WillQueue(v.Catalog, series.Product, start) || slices.ContainsFunc(pending, func(p due.Period) bool {
			return p.Start.Equal(start) || (p.Recurring || usesMonths) && p.Start.Before(start)
		})
	}
	starts, err := bills.Periods(v.Tx, series.Account, series.Product)
	if err != nil {
		return err
	}
	var first time.Time
	for _, timeline := range r.Timelines {
		first = calendar.Soonest(first, timeline.History[0].From)
	}
	b := v.Catalog.At(series.Product, first)
	for p := b.Period(first); !first.IsZero() && p.Start.Before(v.Now); p = b.Period(p.End) {
		starts = append(starts, p.Start)
		earlier := p
		if usesMonths { // An allowance can shrink after the last resource is gone, until its billing month ends.
			earlier.End = p.End.Add(-longestMonth)
		}
		if !r.HasResourcesAfter(earlier) {
			break
		}
	}
	starts = slices.Concat(starts, late, v.lastPeriods(b.Book))
	slices.SortFunc(starts, time.Time.Compare)
	for _, start := range slices.CompactFunc(starts, time.Time.Equal) {
		if err := v.verifyPeriod(r, series, passes, start, awaited(start)); err != nil {
			return err
		}
	}
	return nil
}

func (v *verifier) verifyPeriod(
	r metering.Rater, series due.Series, passes rerating.Passes, start time.Time, awaited bool,
) error {
	e := passes.Edition(v.Catalog, series.Product, start)
	issued, err := bills.OfPeriod(v.Tx, series.Account, series.Product, start)
	if err != nil {
		return err
	}
	var latest *bill.Bill
	for i, summary := range issued {
		b, err := bills.Load(v.Tx, summary)
		if err != nil {
			return err
		}
		if err := v.verifyBill(b, latest, issued[:i]); err != nil {
			return err
		}
		latest = &b
	}
	if awaited {
		return nil
	}
	if passes.SkipArchives() && e.UsesBillingMonths() {
		// The month's earlier periods may have kept another edition. The totals of each have just been checked.
		opening, err := bills.TotalsBefore(v.Tx, series.Account, series.Product, start)
		if err != nil {
			return err
		}
		r = r.Resuming(opening)
	}
	var taxed rating.Statement
	if latest != nil {
		taxed = latest.Statement
	}
	r.KeepExact = latest != nil && !latest.Statement.Rounded
	statement, _, err := r.RateWithTermsOf(e.Book, e.Period(start), taxed)
	if err == nil {
		statement, err = v.withShortfallDue(e.Book, statement, latest, issued)
	}
	if next, needed := bill.Next(latest, statement); err == nil && needed {
		v.mismatch("%s from %s: its usage differs by %s from its bills, and no settlement is pending",
			series.Product, start.Format(time.RFC3339), next.Total)
	}
	if err != nil || !e.UsesBillingMonths() {
		return v.reportRatingError(err, start)
	}
	saved, err := bills.TotalsBefore(v.Tx, series.Account, series.Product, statement.Period.End)
	if err == nil && !saved.Equal(statement.Closing) {
		v.mismatch("%s from %s: the saved totals of its billing month differ from its usage",
			series.Product, start.Format(time.RFC3339))
	}
	return v.reportRatingError(err, start)
}

// reportRatingError records a period that cannot be rated as a mismatch. It returns only transient errors.
func (v *verifier) reportRatingError(err error, start time.Time) error {
	if err == nil || db.IsTransient(err) {
		return err
	}
	v.mismatch("the period from %s cannot be rated: %v", start.Format(time.RFC3339), err)
	return nil
}

func (v *verifier) verifyBill(b bill.Bill, previous *bill.Bill, earlier []bill.Summary) error {
	e := v.Catalog.AsOf(b.Product, b.Period.Start, b.Basis.Correction)
	v.result.Bills++
	v.billed[b.ID] = wallet.Price{Total: b.Total, Tax: b.Tax}
	v.addRevenue(b.Product, b.Period.Start, v.billed[b.ID])
	parts, err := bills.PartsTotal(v.Tx, b.Summary)
	if err != nil {
		return err
	}
	lines, err := rating.Total(e.Book, b.Lines(), billing.AccountRates{})
	if err != nil || lines.Total != b.Total || parts != b.Total {
		v.mismatch("bill %s is for %s, but its lines add up to %s and its parts to %s", b.ID, b.Total, lines.Total, parts)
	}
	v.verifyCoupon(b)
	if b.Reason != "" {
		return nil // An admin chose its amount.
	}
	r, err := v.newRater(due.Series{Account: b.Account, Product: b.Product}, b.Basis)
	if err != nil {
		return err
	}
	r.KeepExact = !b.Statement.Rounded
	// The totals that it resumed with are checked by verifyPeriod, which adds up the month from its events.
	statement, _, err := r.Resuming(b.Statement.Opening).RateWithTermsOf(e.Book, e.Period(b.Period.Start), b.Statement)
	if err == nil {
		statement, err = v.withShortfallOf(e.Book, b, statement, previous, earlier)
	}
	if err != nil {
		return v.reportRatingError(err, b.Period.Start)
	}
	want, _ := bill.Next(previous, statement)
	if err := want.Reconcile(e.Book, earlier); err != nil {
		return v.reportRatingError(err, b.Period.Start)
	}
	if changes := rating.Difference(b.Statement, statement); len(changes) > 0 {
		v.mismatch("bill %s: its events give %s, not %s; the first line that differs is %q of %q",
			b.ID, statement.Total, b.Statement.Total, changes[0].Charge, changes[0].Resource)
	} else if want.Total != b.Total || want.Tax != b.Tax || e.Version != b.Version {
		v.mismatch("bill %s is for %s under version %d, but its events give %s under version %d",
			b.ID, b.Total, b.Version, want.Total, e.Version)
	}
	return nil
}
