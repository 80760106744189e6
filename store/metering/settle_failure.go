package metering

import (
	"slices"

	"meterbook/billing/notice"
	"meterbook/store/internal/due"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// setAside puts off the first of a series' periods that are due, which has failed, and alerts the staff. The periods
// after it are settled all the same.
func setAside(o *txn.Op, series due.Series, failure error) error {
	all, err := due.Periods(o.Tx, series)
	if err != nil {
		return err
	}
	first := slices.IndexFunc(all, func(m due.Period) bool { return !m.DueAt.After(o.Now) })
	if first < 0 {
		return nil // Another server has dealt with it.
	}
	m := all[first]
	if err := due.RecordFailure(o.Tx, m, o.Now.Add(txn.RetryDelay), failure.Error()); err != nil {
		return err
	}
	if m.Recurring {
		end := o.Catalog.At(m.Product, m.Start).Period(m.Start).End
		if err := due.EnqueueRecurring(o.Tx, DuePeriodAt(o, series, end, true)); err != nil {
			return err
		}
	}
	return messaging.AlertDaily(o, notice.SettlementFailed, notice.Facts{Account: m.Account, Product: m.Product, Detail: failure.Error()})
}
