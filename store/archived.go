package store

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/usage"
)

// refuseClosed refuses a change to usage at a time whose period has been closed for archiving.
func (o *op) refuseClosed(product billing.ProductID, at time.Time) error {
	open := o.openFrom(product)
	if !at.Before(open) {
		return nil
	}
	from := open.Format(time.RFC3339)
	return billing.Refuse(billing.Because(billing.Archived, "usage from before %s has been archived, and can no longer change", from).
		About(string(product), at.Format(time.RFC3339), from))
}

// isFinal reports whether a series' period around a time can no longer be rated. Closing a period for archiving
// makes it final, unless a failure to settle holds the series open.
func (o *op) isFinal(series due.Series, at time.Time) (bool, error) {
	if !at.Before(o.openFrom(series.Product)) {
		return false, nil
	}
	hold, held, err := usage.FindHold(o.Tx, series.Account, series.Product)
	return !held || hold.Settled || at.Before(hold.From), err
}

// refuseFinal refuses to void a resource's event of a period that is final.
func (o *op) refuseFinal(r resources.Row, at time.Time) error {
	if final, err := o.isFinal(due.Series{Account: r.Account, Product: r.Product}, at); err != nil || !final {
		return err
	}
	return o.refuseClosed(r.Product, at)
}

// refuseArchived says where a resource's events of a period went, if they have left.
// The reason's subject is the file's name.
func (o *op) refuseArchived(r resources.Row, period time.Time) error {
	part, found, err := usage.FindPart(o.Tx, r.Seq, period)
	if !found {
		return err
	}
	return billing.Refuse(billing.Because(billing.Archived, "these records have been moved to the archive %s", part.Name).About(part.Name, "", ""))
}

// FindArchivesIn has Verify look in a folder, not where each archive was written.
// It must be called before the store is shared.
func (s *Store) FindArchivesIn(folder string) { s.archiveFolder = folder }

// rater is the operation's, but reads the archives too.
func (v *verifier) rater(series due.Series, upTo bill.Basis) (rater, error) {
	r, err := v.op.rater(series, upTo)
	if err != nil || v.instance.ClosedThrough.IsZero() {
		return r, err
	}
	r.shelf.Folder = v.archiveFolder
	r.shelf.Through, err = usage.AccountArchivedThrough(v.Tx, series.Account, series.Product)
	return r, err
}
