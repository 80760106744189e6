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

// DequeueNextBefore rates the period that an account has had due longest, of those that fell due before a time, and takes
// it off the queue. It leaves out one product, if one is named. The caller holds the account's lock, and issues the bill.
func DequeueNextBefore(o *txn.Op, account billing.AccountID, t time.Time, except billing.ProductID) (d Settlement, found bool, err error) {
	for {
		mark, found, err := due.FirstBefore(o.Tx, account, t, except)
		if err != nil || !found {
			return d, false, err
		}
		then := *o
		then.Now = mark.DueAt
		d = draftSeries(&then, mark.Series, 1)
		if d.err != nil && !db.IsTransient(d.err) {
			if err := setAside(o, mark.Series, d.err); err != nil {
				return d, false, err
			}
			continue
		}
		if len(d.Periods) == 0 {
			return d, false, d.err
		}
		if through := mark.DueAt.Truncate(settleStep); through.After(o.Instance.SettledThrough) {
			if err := settings.SettleThrough(o.Tx, through); err != nil {
				return d, false, err
			}
		}
		return d, true, moveMarks(o, d)
	}
}

// Dequeue moves a draft's marks on, and reports whether it was still current.
func Dequeue(o *txn.Op, d Settlement) (bool, error) {
	if current, err := isCurrent(o, d); err != nil || !current {
		return false, err
	}
	return true, moveMarks(o, d)
}

func isCurrent(o *txn.Op, d Settlement) (bool, error) {
	for _, s := range d.Periods {
		if s.stored {
			if exists, err := due.Exists(o.Tx, s.Due); err != nil || !exists {
				return false, err
			}
		}
		if now, err := bills.OfPeriod(o.Tx, d.Account, d.Product, s.Due.Start); err != nil || len(now) != len(s.Earlier) {
			return false, err
		}
	}
	return true, nil
}

func moveMarks(o *txn.Op, d Settlement) (err error) {
	for _, s := range d.Periods {
		if m := s.Due; !s.until.IsZero() {
			m.DueAt = s.until
			err = due.Enqueue(o.Tx, m)
		} else if s.stored {
			err = due.Dequeue(o.Tx, m)
		}
		if err != nil {
			return err
		}
	}
	for _, m := range d.passed {
		if err := due.EnqueueRecurring(o.Tx, m); err != nil {
			return err
		}
	}
	return nil
}
