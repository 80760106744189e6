package metering

import (
	"time"

	"meterbook/billing"
	"meterbook/store/internal/due"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// checkPeriodOpen refuses a change to usage in a period that has been closed for archiving.
func checkPeriodOpen(o *txn.Op, product billing.ProductID, at time.Time) error {
	open := ArchiveCutoff(o, product)
	if !at.Before(open) {
		return nil
	}
	from := open.Format(time.RFC3339)
	return billing.Refuse(billing.Because(billing.Archived,
		"usage from before %s has been archived, and can no longer change", from).
		About(string(product), at.Format(time.RFC3339), from))
}

// isFinal reports whether a series' period around a time can no longer be rated. Closing a period for archiving
// makes it final, unless a failure to settle holds the series open.
func isFinal(o *txn.Op, series due.Series, at time.Time) (bool, error) {
	if !at.Before(ArchiveCutoff(o, series.Product)) {
		return false, nil
	}
	open, err := OpenFrom(o, series)
	return at.Before(open), err
}

// CheckVoidable refuses to void a resource's event in a period that is final.
func CheckVoidable(o *txn.Op, r resources.Row, at time.Time) error {
	if final, err := isFinal(o, due.Series{Account: r.Account, Product: r.Product}, at); err != nil || !final {
		return err
	}
	return checkPeriodOpen(o, r.Product, at)
}

// CheckNotArchived fails if a resource's events of a period have been archived. The reason's subject
// is the file's name.
func CheckNotArchived(o *txn.Op, r resources.Row, period time.Time) error {
	part, found, err := usage.FindPart(o.Tx, r.Seq, period)
	if !found {
		return err
	}
	return billing.Refuse(billing.Because(billing.Archived, "these records have been moved to the archive %s", part.Name).
		About(part.Name, "", ""))
}

// FindArchivesIn makes the store read archives from a folder, instead of where each was written. It
// must be called before the store is shared.
func (s *Service) FindArchivesIn(folder string) { s.db.ArchiveFolder = folder }
