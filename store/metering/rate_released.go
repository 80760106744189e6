package metering

import (
	"slices"
	"time"

	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// newRaterFrom returns a rater for the periods from one on, which resumes from the totals that settlement has saved. It
// skips the resources that were released before their billing month, of which an account can have very many. Verify
// reads them all, and so checks that none is missed.
func newRaterFrom(o *txn.Op, series due.Series, start time.Time) (r Rater, err error) {
	r = Rater{upTo: LatestBasis, events: usage.EventReader{Events: o.Events}, months: newBillingMonths(o.Tx, series, true)}
	r.op = o
	if start, err = r.monthStart(o.Catalog.Latest(series.Product).Book, start); err != nil {
		return r, err
	}
	if r.Timelines, err = resources.BillableFrom(o.Tx, series.Account, series.Product, start); err != nil {
		return r, err
	}
	r.lastRelease, err = resources.LastReleasePhase(o.Tx, series.Account, series.Product)
	return r, err
}

// EndBilling records the last period that a resource can be billed in, as it is released. It may have events or bills
// after that moment. Their periods are queued here, since no live resource may be left to lead settlement to them.
func EndBilling(o *txn.Op, r resources.Row) error {
	if err := resources.EndBilling(o.Tx, r.Seq); err != nil {
		return err
	}
	ahead, err := o.Events.PeriodsAfter(r.Seq, o.Now)
	if err != nil {
		return err
	}
	for _, start := range ahead {
		if err := resources.ExtendBilling(o.Tx, r.Seq, start); err != nil {
			return err
		}
	}
	if o.Instance.SettledThrough.After(o.Now) { // A fast clock has billed the resource for time that it will not see.
		billed, err := bills.Periods(o.Tx, r.Account, r.Product)
		if err != nil {
			return err
		}
		ahead = append(ahead, slices.DeleteFunc(billed, func(start time.Time) bool { return !start.After(o.Now) })...)
	}
	queue := dueSet{}
	for _, start := range ahead {
		queue.add(DuePeriodAt(o, due.Series{Account: r.Account, Product: r.Product}, start, false))
	}
	return queue.enqueue(o.Tx, time.Time{})
}
