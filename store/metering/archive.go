package metering

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/notice"
	"meterbook/store/db"
	"meterbook/store/internal/due"
	"meterbook/store/internal/reratings"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
	"meterbook/store/messaging"
)

// Retention says when events are archived, and into which folder.
type Retention struct {
	Folder string
	After  time.Duration // From the end of their period.
}

const archiveDay = 24 * time.Hour

// Archive moves the events of old, settled periods into files, and counts the
// files. It closes the periods, writes each file, records it, and only then
// deletes its events, so it can be stopped anywhere and run again.
func (s *Service) Archive(ctx context.Context, r Retention) (done txn.JobResult, err error) {
	if done.Count, err = s.archive(ctx, r); err != nil {
		return done, messaging.AlertFailure(ctx, s.db, notice.ArchiveFailed, err)
	}
	return done, nil
}

func (s *Service) archive(ctx context.Context, r Retention) (files int, err error) {
	folder, err := filepath.Abs(r.Folder)
	if err != nil {
		return 0, err
	}
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return 0, fmt.Errorf("create the archive folder: %w", err)
	}
	if err := s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error { return closePeriods(o, r.After) }); err != nil {
		return 0, fmt.Errorf("close periods for archiving: %w", err)
	}
	for {
		if err := s.prune(ctx); err != nil {
			return files, fmt.Errorf("delete archived events: %w", err)
		}
		a, err := txn.Read(ctx, s.db, func(o *txn.Op) (*usage.Archive, error) { return writeArchive(o, folder) })
		if a == nil {
			return files, err
		}
		inserted, err := txn.Transact(ctx, s.db, db.WriteAlone, func(o *txn.Op) (bool, error) {
			return insertArchive(o, *a)
		})
		if err != nil {
			return files, fmt.Errorf("record the archive %s: %w", a.Name, err)
		}
		if inserted {
			files++
		}
	}
}

// closePeriods moves the archive cutoff forward. It moves a day at a time, so that hourly periods share a file, and
// never passes a period that awaits settlement. A period that has failed holds back only its own account's events.
func closePeriods(o *txn.Op, after time.Duration) error {
	if _, rerating, err := reratings.Next(o.Tx); err != nil || rerating {
		return err // Its periods await settlement too, but are not all in the queue yet.
	}
	unsettled, err := due.Oldest(o.Tx)
	if err != nil {
		return err
	}
	through := calendar.Soonest(o.Now.Add(-after), unsettled).Truncate(archiveDay)
	through = calendar.Later(through, o.Instance.ClosedThrough)
	if err := usage.UpdateHolds(o.Tx, through); err != nil {
		return err
	}
	return settings.CloseThrough(o.Tx, through)
}

// insertArchive records a file, unless some of its periods have been opened again while it was written.
func insertArchive(o *txn.Op, a usage.Archive) (inserted bool, err error) {
	holds, err := usage.Holds(o.Tx, a.Product)
	if err != nil || !slices.Equal(holds, a.Holds) || ArchiveCutoff(o, a.Product).Before(a.Span.End) {
		return false, err
	}
	return usage.InsertArchive(o.Tx, a)
}

// writeArchive writes the next file that is due. It returns nil if there is none.
func writeArchive(o *txn.Op, folder string) (*usage.Archive, error) {
	if ours, err := o.Claim("archive files"); err != nil || !ours {
		return nil, err
	}
	for _, e := range o.Catalog.Current(o.Now) {
		through, err := usage.ArchivedThrough(o.Tx, e.Product)
		if err != nil {
			return nil, err
		}
		span := calendar.Period{Start: calendar.Later(through, time.Unix(0, 0)), End: ArchiveCutoff(o, e.Product)}
		first, err := usage.FirstPeriod(o.Tx, e.Product, span)
		if err != nil {
			return nil, err
		} else if first.IsZero() {
			continue
		}
		span.End = calendar.Earlier(span.End, e.Period(first.Add(archiveDay-time.Hour)).End)
		a := &usage.Archive{Product: e.Product, Span: span, Folder: folder}
		if a.Holds, err = usage.Holds(o.Tx, e.Product); err != nil {
			return nil, err
		}
		return a, a.Write(o.Tx, url.QueryEscape(string(e.Product))+first.In(e.Zone).Format("-2006-01-02"))
	}
	return nil, nil
}

// ArchiveCutoff returns the start of a product's first period that has not been closed for archiving.
func ArchiveCutoff(o *txn.Op, product billing.ProductID) time.Time {
	closed := o.Instance.ClosedThrough
	if closed.IsZero() {
		return closed
	}
	return o.Catalog.At(product, closed).Period(closed).Start
}
