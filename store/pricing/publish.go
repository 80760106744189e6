package pricing

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/draft"
	"meterbook/billing/rating"
	"meterbook/store/db"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/books"
	"meterbook/store/internal/drafts"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
	"meterbook/store/metering"
)

// Publish adds a version of a product's book. A first version applies at once; a later one from the period that starts
// at effective, or else from the next.
func (s *Service) Publish(ctx context.Context, b *book.Book, effective time.Time) (*catalog.Edition, error) {
	if err := rating.CheckExamples(b); err != nil {
		return nil, err
	}
	return txn.Transact(ctx, s.db, db.WriteAlone, func(o *txn.Op) (*catalog.Edition, error) {
		return publish(o, b, effective)
	})
}

// PublishDraft publishes a product's draft. It refuses if the draft, or the latest version, is no longer the one that
// the admin reviewed.
func (s *Service) PublishDraft(
	ctx context.Context, product billing.ProductID, seen draft.Revision, latest billing.Version, effective time.Time,
) error {
	d, err := s.Draft(ctx, product)
	if err != nil {
		return err
	}
	if err := d.CheckRevision(seen); err != nil {
		return err
	}
	if rating.CheckExamples(d.Book) != nil {
		return billing.Invalidf("", "some examples no longer match the prices; update or remove them first")
	}
	return s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error {
		d, err := loadDraft(o, product)
		if err != nil {
			return err
		}
		if len(o.Catalog.Editions(product)) != int(latest) && d.Stored {
			seen = "" // Another version has been published since, so the review no longer holds.
		}
		if err := d.CheckRevision(seen); err != nil || !d.Stored { // Not stored: the form was sent twice.
			return err
		}
		if _, err := publish(o, d.Book, effective); err != nil {
			return err
		}
		return drafts.Delete(o.Tx, product)
	})
}

// CheckPublishable returns the refusal that publishing a book for the next period would meet, if any.
func (s *Service) CheckPublishable(ctx context.Context, b *book.Book) error {
	return s.db.Transact(ctx, db.Read, func(o *txn.Op) error {
		next, err := o.Catalog.Next(b, time.Time{}, o.Now, o.Instance.SettledThrough)
		if err != nil || next.Version == 1 {
			return err
		}
		return checkStoredData(o, next)
	})
}

func publish(o *txn.Op, b *book.Book, effective time.Time) (*catalog.Edition, error) {
	if o.Catalog.IsPublished(b, effective) {
		return o.Catalog.Latest(b.Product), nil // A deploy script may post its books on every run.
	}
	next, err := o.Catalog.Next(b, effective, o.Now, o.Instance.SettledThrough)
	if err != nil {
		return nil, err
	}
	if next.Version > 1 {
		if err := prepareNewVersion(o, next); err != nil {
			return nil, err
		}
	}
	if err := books.Insert(o.Tx, next); err != nil {
		return nil, err
	}
	return next, o.Audit("book.publish", "", string(b.Product), "version %d", next.Version)
}

// prepareNewVersion indexes the events that a version newly reads as levels, checks it against the stored data, and has
// every account's deadlines worked out again.
func prepareNewVersion(o *txn.Op, next *catalog.Edition) error {
	current := o.Catalog.At(next.Product, o.Now)
	for _, kind := range catalog.NewLevelEvents(current.Book, next.Book) {
		if err := usage.MarkLevels(o.Tx, next.Product, kind); err != nil {
			return err
		}
	}
	if err := checkStoredData(o, next); err != nil {
		return err
	}
	if err := metering.RescheduleFor(o, next); err != nil {
		return err
	}
	return accounts.ScheduleAllDunningBy(o.Tx, o.Now)
}
