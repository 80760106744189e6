package metering

import (
	"slices"

	"meterbook/billing/notice"
	"meterbook/store/internal/due"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// postponeFailedPeriod postpones the first of a series' due periods, which has failed, and alerts the staff. The
// periods after it are still settled.
func postponeFailedPeriod(o *txn.Op, series due.Series, failure error) error {
	all, err := due.Periods(o.Tx, series)
	if err != nil {
		return err
	}
	first := slices.IndexFunc(all, func(entry due.Period) bool { return !entry.DueAt.After(o.Now) })
	if first < 0 {
		return nil // Another server has dealt with it.
	}
	entry := all[first]
	if err := due.RecordFailure(o.Tx, entry, o.Now.Add(txn.RetryDelay), failure.Error()); err != nil {
		return err
	}
	if entry.Recurring {
		end := o.Catalog.At(entry.Product, entry.Start).Period(entry.Start).End
		if err := due.EnqueueSuccessor(o.Tx, DuePeriodAt(o, series, end, true)); err != nil {
			return err
		}
	}
	return messaging.AlertDaily(o, notice.SettlementFailed, notice.Facts{
		Account: entry.Account, Product: entry.Product, Detail: failure.Error(),
	})
}
