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
	"meterbook/store/internal/drafts"
	"meterbook/store/internal/txn"
)

// Publish adds a version of a product's book. A first version applies at once; a later one from the period that starts
// at effective, or else from the next.
func (s *Service) Publish(ctx context.Context, b *book.Book, effective time.Time) (*catalog.Edition, error) {
	if err := rating.CheckExamples(b); err != nil {
		return nil, err
	}
	return publication{book: b, effective: effective}.run(ctx, s.db)
}

// PublishDraft publishes a product's draft. It refuses if the draft, or the latest version, is no longer the one that
// the admin reviewed.
func (s *Service) PublishDraft(
	ctx context.Context, product billing.ProductID, seen draft.Revision, latest billing.Version, effective time.Time,
) error {
	return s.publishDraft(ctx, product, seen, latest, publication{effective: effective})
}

// publishDraft runs a publication that lacks only its book, which is the draft's.
func (s *Service) publishDraft(
	ctx context.Context, product billing.ProductID, seen draft.Revision, latest billing.Version, p publication,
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
	p.book = d.Book
	p.wanted = func(o *txn.Op) (bool, error) {
		d, err := loadDraft(o, product)
		if err != nil {
			return false, err
		}
		e := o.Catalog.Latest(product)
		if d.Stored && (d.Replaces != p.replaces || e != nil && e.Version != latest) {
			return false, d.CheckRevision("") // Its purpose or the latest version has changed, so the review no longer holds.
		}
		return d.Stored, d.CheckRevision(seen) // Not stored: the form was sent twice.
	}
	p.finish = func(o *txn.Op) error { return drafts.Delete(o.Tx, product) }
	_, err = p.run(ctx, s.db)
	return err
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
