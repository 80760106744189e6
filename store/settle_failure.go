package store

import (
	"slices"

	"meterbook/billing/notice"
	"meterbook/store/internal/due"
)

// setAside puts off the first of a series' periods that are due, which has failed, and alerts the staff. The periods
// after it are settled all the same.
func (o *op) setAside(series due.Series, failure error) error {
	all, err := due.Marks(o.Tx, series)
	if err != nil {
		return err
	}
	first := slices.IndexFunc(all, func(m due.Mark) bool { return !m.DueAt.After(o.now) })
	if first < 0 {
		return nil // Another server has dealt with it.
	}
	m := all[first]
	if err := due.Fail(o.Tx, m, o.now.Add(retryWait), failure.Error()); err != nil {
		return err
	}
	if m.Onward {
		end := o.catalog.At(m.Product, m.Start).Period(m.Start).End
		if err := due.Continue(o.Tx, o.mark(series, end, true)); err != nil {
			return err
		}
	}
	return o.alertDaily(notice.SettlementFailed, notice.Facts{Account: m.Account, Product: m.Product, Detail: failure.Error()})
}
