package metering

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/billing/wallet"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/txn"
)

// Settlement is some of a series' periods, rated but not yet billed.
type Settlement struct {
	due.Series
	Periods []RatedPeriod
	passed  []due.Period // Periods that the rating goes on to, but has not reached.
	err     error
}

// RatedPeriod is one period of a draft.
type RatedPeriod struct {
	Due      due.Period
	stored   bool // The mark is in the database; it was not just passed on from the period before.
	Earlier  []bill.Summary
	Previous rating.Statement
	Bill     *bill.Bill // Nil if the period needs none.
	until    time.Time  // Set if its adjustment has to wait.
	// Accrued is what the period's usage had cost when each grant that expired during it did.
	Accrued map[billing.GrantID]money.Amount
}

// PeriodsWithBills returns the steps that have a bill.
func (d Settlement) PeriodsWithBills() []RatedPeriod {
	return slices.DeleteFunc(slices.Clone(d.Periods), func(s RatedPeriod) bool { return s.Bill == nil })
}

// draftSlice rates as many of some claimed series as it has room and time for.
func draftSlice(o *txn.Op, slice []due.Period) (drafts []Settlement, err error) {
	var alike []billing.AccountID
	for _, m := range slice {
		if m.Product == slice[0].Product && m.Start.Equal(slice[0].Start) {
			alike = append(alike, m.Account)
		}
	}
	// Any other failure is met again by the one series that it concerns.
	if err := o.Events.Prefetch(alike, slice[0].Product, slice[0].Start); db.IsTransient(err) {
		return nil, err
	}
	began, room := time.Now(), max(len(slice), periodsPerCommit)
	for _, m := range slice {
		d := draftSeries(o, m.Series, min(room, periodsPerCommit))
		if drafts, room = append(drafts, d), room-len(d.Periods); d.err != nil || room <= 0 || time.Since(began) > sliceTime {
			break
		}
	}
	// Every writer locks accounts in the same order.
	slices.SortStableFunc(drafts, func(a, b Settlement) int { return cmp.Compare(a.Account, b.Account) })
	return drafts, nil
}

// draftSeries rates up to limit of a series' periods that are due, in order.
func draftSeries(o *txn.Op, series due.Series, limit int) Settlement {
	d := Settlement{Series: series}
	// The periods before one that fails are billed; the failure is met again in the next slice.
	if err := extend(o, &d, limit); len(d.Periods) == 0 {
		d.err = err
	}
	return d
}

func extend(o *txn.Op, d *Settlement, limit int) error {
	account, err := o.Account(d.Account)
	if err != nil {
		return err
	}
	stored, err := due.Periods(o.Tx, d.Series)
	if err != nil || len(stored) == 0 {
		return err
	}
	grants, err := ledger.Grants(o.Tx, d.Account)
	if err != nil {
		return err
	}
	r, err := raterFrom(o, d.Series, stored[0].Start)
	if err != nil {
		return err
	}
	queue := make([]RatedPeriod, len(stored))
	for i, m := range stored {
		queue[i] = RatedPeriod{Due: m, stored: true}
	}
	for len(queue) > 0 && len(d.Periods) < limit {
		s := queue[0]
		if queue = queue[1:]; s.Due.DueAt.After(o.Now) {
			continue
		}
		err := rateStep(o, &s, r, account)
		if err == nil && s.Bill != nil {
			s.Accrued, err = accrued(o, s, r, grants)
		}
		if err != nil {
			return fmt.Errorf("the period from %s: %w", s.Due.Start.Format(time.RFC3339), err)
		}
		d.Periods = append(d.Periods, s)
		d.passed = slices.DeleteFunc(d.passed, func(m due.Period) bool { return m.Start.Equal(s.Due.Start) })
		period := o.Catalog.At(d.Product, s.Due.Start).Period(s.Due.Start)
		if !s.Due.Recurring || !s.until.IsZero() || !r.HasResourcesAfter(period) {
			continue
		}
		next := DuePeriodAt(o, d.Series, period.End, true)
		if d.passed = append(d.passed, next); len(queue) > 0 && queue[0].Due.Start.Equal(next.Start) {
			queue[0].Due.Recurring = true
		} else {
			queue = slices.Insert(queue, 0, RatedPeriod{Due: next})
		}
	}
	return nil
}

func rateStep(o *txn.Op, s *RatedPeriod, r Rater, account accounts.Row) (err error) {
	m := s.Due
	var opened bill.Bill
	if opened, s.Earlier, err = bills.Latest(o.Tx, m.Account, m.Product, m.Start); err != nil {
		return err
	}
	if final, err := isFinal(o, m.Series, m.Start); err != nil || final {
		return err // Its bills are final, and its events may have been archived.
	}
	var latest *bill.Bill
	if len(s.Earlier) > 0 {
		latest, s.Previous = &opened, opened.Statement
	}
	e := o.Catalog.At(m.Product, m.Start)
	taxed, err := taxation(o, account, e.Period(m.Start), latest)
	if err != nil {
		return err
	}
	statement, basis, err := r.RateWithTermsOf(e.Book, e.Period(m.Start), taxed)
	if err != nil {
		return err
	}
	switch next, needed := bill.Next(latest, statement); {
	case !needed:
	case latest != nil && o.Now.Before(latest.NextAdjustment()) && !o.Now.Before(latest.IssuedAt.Add(-settleStep)):
		s.until = latest.NextAdjustment()
	default:
		next.Account, next.Product, next.Version, next.Basis = m.Account, m.Product, e.Version, basis
		s.Bill = &next
		return next.Reconcile(e.Book, s.Earlier)
	}
	return nil
}

// taxation returns a statement with a period's discount, tax rate and rule: those
// of its latest bill if it has one, or else those in force at its end.
func taxation(o *txn.Op, account accounts.Row, period calendar.Period, latest *bill.Bill) (rating.Statement, error) {
	if latest != nil {
		return latest.Statement, nil
	}
	rates, err := accounts.RatesBefore(o.Tx, account, period.End)
	return rating.Statement{Terms: rates, TaxRule: rating.TaxPrecisely}, err
}

// accrued rates a step's period up to the expiry of each grant that ran out during it, and could pay for some of it.
func accrued(o *txn.Op, s RatedPeriod, r Rater, grants []wallet.Grant) (map[billing.GrantID]money.Amount, error) {
	costs := map[billing.GrantID]money.Amount{}
	b := s.Bill
	for _, g := range grants {
		// A grant with nothing left matters only if it has paid for this period.
		if !b.Period.Contains(g.ExpiresAt) || g.Remaining+g.Lapsed == 0 && len(s.Earlier) == 0 {
			continue
		}
		then, _, err := r.stoppedAt(g.ExpiresAt).RateWithTermsOf(o.Catalog.Version(b.Product, b.Version).Book, b.Period, b.Statement)
		if err != nil {
			return nil, err
		}
		costs[g.ID] = then.Total
	}
	return costs, nil
}
