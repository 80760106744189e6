package store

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
)

// draft is some of a series' periods, rated but not yet billed.
type draft struct {
	due.Series
	steps  []step
	passed []due.Mark // Periods that the rating goes on to, but has not reached.
	err    error
}

// step is one period of a draft.
type step struct {
	mark     due.Mark
	stored   bool // The mark is in the database; it was not just passed on from the period before.
	earlier  []bill.Summary
	previous rating.Statement
	bill     *bill.Bill // Nil if the period needs none.
	until    time.Time  // Set if its adjustment has to wait.
	// accrued is what the period's usage had cost when each grant that expired during it did.
	accrued map[billing.GrantID]money.Amount
}

// billed returns the steps that have a bill.
func (d draft) billed() []step {
	return slices.DeleteFunc(slices.Clone(d.steps), func(s step) bool { return s.bill == nil })
}

// draftSlice rates as many of some claimed series as it has room and time for.
func (o *op) draftSlice(slice []due.Mark) (drafts []draft, err error) {
	var alike []billing.AccountID
	for _, m := range slice {
		if m.Product == slice[0].Product && m.Start.Equal(slice[0].Start) {
			alike = append(alike, m.Account)
		}
	}
	// Any other failure is met again by the one series that it concerns.
	if err := o.events.ReadAhead(alike, slice[0].Product, slice[0].Start); db.Passing(err) {
		return nil, err
	}
	began, room := time.Now(), max(len(slice), periodsPerCommit)
	for _, m := range slice {
		d := o.draft(m.Series, min(room, periodsPerCommit))
		if drafts, room = append(drafts, d), room-len(d.steps); d.err != nil || room <= 0 || time.Since(began) > sliceTime {
			break
		}
	}
	// Every writer locks accounts in the same order.
	slices.SortStableFunc(drafts, func(a, b draft) int { return cmp.Compare(a.Account, b.Account) })
	return drafts, nil
}

// draft rates up to limit of a series' periods that are due, in order.
func (o *op) draft(series due.Series, limit int) draft {
	d := draft{Series: series}
	// The periods before one that fails are billed; the failure is met again in the next slice.
	if err := o.extend(&d, limit); len(d.steps) == 0 {
		d.err = err
	}
	return d
}

func (o *op) extend(d *draft, limit int) error {
	account, err := o.account(d.Account)
	if err != nil {
		return err
	}
	stored, err := due.Marks(o.Tx, d.Series)
	if err != nil || len(stored) == 0 {
		return err
	}
	grants, err := ledger.Grants(o.Tx, d.Account)
	if err != nil {
		return err
	}
	r, err := o.raterFrom(d.Series, stored[0].Start)
	if err != nil {
		return err
	}
	queue := make([]step, len(stored))
	for i, m := range stored {
		queue[i] = step{mark: m, stored: true}
	}
	for len(queue) > 0 && len(d.steps) < limit {
		s := queue[0]
		if queue = queue[1:]; s.mark.DueAt.After(o.now) {
			continue
		}
		err := o.rateStep(&s, r, account)
		if err == nil && s.bill != nil {
			s.accrued, err = o.accrued(s, r, grants)
		}
		if err != nil {
			return fmt.Errorf("the period from %s: %w", s.mark.Start.Format(time.RFC3339), err)
		}
		d.steps = append(d.steps, s)
		d.passed = slices.DeleteFunc(d.passed, func(m due.Mark) bool { return m.Start.Equal(s.mark.Start) })
		period := o.catalog.At(d.Product, s.mark.Start).Period(s.mark.Start)
		if !s.mark.Onward || !s.until.IsZero() || !r.outlives(period) {
			continue
		}
		next := o.mark(d.Series, period.End, true)
		if d.passed = append(d.passed, next); len(queue) > 0 && queue[0].mark.Start.Equal(next.Start) {
			queue[0].mark.Onward = true
		} else {
			queue = slices.Insert(queue, 0, step{mark: next})
		}
	}
	return nil
}

func (o *op) rateStep(s *step, r rater, account accounts.Row) (err error) {
	m := s.mark
	var opened bill.Bill
	if opened, s.earlier, err = bills.Latest(o.Tx, m.Account, m.Product, m.Start); err != nil {
		return err
	}
	if final, err := o.isFinal(m.Series, m.Start); err != nil || final {
		return err // Its bills are final, and its events may have been archived.
	}
	var latest *bill.Bill
	if len(s.earlier) > 0 {
		latest, s.previous = &opened, opened.Statement
	}
	e := o.catalog.At(m.Product, m.Start)
	taxed, err := o.taxation(account, e.Period(m.Start), latest)
	if err != nil {
		return err
	}
	statement, basis, err := r.rateLike(e.Book, e.Period(m.Start), taxed)
	if err != nil {
		return err
	}
	switch next, needed := bill.Next(latest, statement); {
	case !needed:
	case latest != nil && o.now.Before(latest.NextAdjustment()) && !o.now.Before(latest.IssuedAt.Add(-settleStep)):
		s.until = latest.NextAdjustment()
	default:
		next.Account, next.Product, next.Version, next.Basis = m.Account, m.Product, e.Version, basis
		s.bill = &next
		return next.Reconcile(e.Book, s.earlier)
	}
	return nil
}

// taxation returns a statement with a period's discount, tax rate and rule: those
// of its latest bill if it has one, or else those in force at its end.
func (o *op) taxation(account accounts.Row, period calendar.Period, latest *bill.Bill) (rating.Statement, error) {
	if latest != nil {
		return latest.Statement, nil
	}
	rates, err := accounts.RatesBefore(o.Tx, account, period.End)
	return rating.Statement{Terms: rates, TaxRule: rating.TaxPrecisely}, err
}

// accrued rates a step's period up to the expiry of each grant that ran out during it, and could pay for some of it.
func (o *op) accrued(s step, r rater, grants []wallet.Grant) (map[billing.GrantID]money.Amount, error) {
	costs := map[billing.GrantID]money.Amount{}
	b := s.bill
	for _, g := range grants {
		// A grant with nothing left matters only if it has paid for this period.
		if !b.Period.Contains(g.ExpiresAt) || g.Remaining+g.Lapsed == 0 && len(s.earlier) == 0 {
			continue
		}
		then, _, err := r.stoppedAt(g.ExpiresAt).rateLike(o.catalog.Version(b.Product, b.Version).Book, b.Period, b.Statement)
		if err != nil {
			return nil, err
		}
		costs[g.ID] = then.Total
	}
	return costs, nil
}
