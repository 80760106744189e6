package metering

import (
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
)

// DequeueNextBefore rates the period that an account has had due longest, of those that fell due before a time,
// and takes it off the queue. It leaves out one product, if one is named. The caller holds the account's lock,
// and issues the bill.
func DequeueNextBefore(
	o *txn.Op, account billing.AccountID, t time.Time, except billing.ProductID,
) (settlement Settlement, found bool, err error) {
	for {
		entry, found, err := due.FirstBefore(o.Tx, account, t, except)
		if err != nil || !found {
			return settlement, false, err
		}
		then := *o
		then.Now = entry.DueAt
		settlement = rateSeries(&then, entry.Series, 1)
		if settlement.err != nil && !db.IsTransient(settlement.err) {
			if err := postponeFailedPeriod(o, entry.Series, settlement.err); err != nil {
				return settlement, false, err
			}
			continue
		}
		if len(settlement.Periods) == 0 {
			return settlement, false, settlement.err
		}
		if through := entry.DueAt.Truncate(watermarkStep); through.After(o.Instance.SettledThrough) {
			if err := settings.SettleThrough(o.Tx, through); err != nil {
				return settlement, false, err
			}
		}
		return settlement, true, updateQueue(o, settlement)
	}
}

// Dequeue takes a settlement's periods off the queue, and queues their successors. It does nothing, and reports false,
// if another transaction has settled any of them since they were rated.
func Dequeue(o *txn.Op, settlement Settlement) (bool, error) {
	if current, err := isCurrent(o, settlement); err != nil || !current {
		return false, err
	}
	return true, updateQueue(o, settlement)
}

// isCurrent reports whether a settlement's periods are still queued, and have had no new bill since they were rated.
func isCurrent(o *txn.Op, settlement Settlement) (bool, error) {
	for _, rated := range settlement.Periods {
		if rated.queued {
			if exists, err := due.Exists(o.Tx, rated.Due); err != nil || !exists {
				return false, err
			}
		}
		issued, err := bills.OfPeriod(o.Tx, settlement.Account, settlement.Product, rated.Due.Start)
		if err != nil || len(issued) != len(rated.Earlier) {
			return false, err
		}
	}
	return true, nil
}

func updateQueue(o *txn.Op, settlement Settlement) (err error) {
	for _, rated := range settlement.Periods {
		if entry := rated.Due; !rated.postponedUntil.IsZero() {
			entry.DueAt = rated.postponedUntil
			err = due.Enqueue(o.Tx, entry)
		} else if rated.queued {
			err = due.Dequeue(o.Tx, entry)
		}
		if err != nil {
			return err
		}
	}
	for _, entry := range settlement.successors {
		if err := due.EnqueueRecurring(o.Tx, entry); err != nil {
			return err
		}
	}
	return nil
}
