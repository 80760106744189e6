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

// TakeNextBefore rates the period that an account has had due longest, of those that fell due before a time, and takes
// it off the queue. It leaves out one product, if one is named. The caller holds the account's lock, and issues the bill.
func TakeNextBefore(o *txn.Op, account billing.AccountID, t time.Time, except billing.ProductID) (d Draft, found bool, err error) {
	for {
		mark, found, err := due.FirstBefore(o.Tx, account, t, except)
		if err != nil || !found {
			return d, false, err
		}
		then := *o
		then.Now = mark.DueAt
		d = draftSeries(&then, mark.Series, 1)
		if d.err != nil && !db.Passing(d.err) {
			if err := setAside(o, mark.Series, d.err); err != nil {
				return d, false, err
			}
			continue
		}
		if len(d.Steps) == 0 {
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

// TakeMarks moves a draft's marks on, and reports whether it was still current.
func TakeMarks(o *txn.Op, d Draft) (bool, error) {
	if current, err := isCurrent(o, d); err != nil || !current {
		return false, err
	}
	return true, moveMarks(o, d)
}

func isCurrent(o *txn.Op, d Draft) (bool, error) {
	for _, s := range d.Steps {
		if s.stored {
			if exists, err := due.Exists(o.Tx, s.Mark); err != nil || !exists {
				return false, err
			}
		}
		if now, err := bills.OfPeriod(o.Tx, d.Account, d.Product, s.Mark.Start); err != nil || len(now) != len(s.Earlier) {
			return false, err
		}
	}
	return true, nil
}

func moveMarks(o *txn.Op, d Draft) (err error) {
	for _, s := range d.Steps {
		if m := s.Mark; !s.until.IsZero() {
			m.DueAt = s.until
			err = due.Put(o.Tx, m)
		} else if s.stored {
			err = due.Clear(o.Tx, m)
		}
		if err != nil {
			return err
		}
	}
	for _, m := range d.passed {
		if err := due.Continue(o.Tx, m); err != nil {
			return err
		}
	}
	return nil
}
