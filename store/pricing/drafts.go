package pricing

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	bookdraft "meterbook/billing/draft"
	"meterbook/billing/rating"
	"meterbook/store/db"
	"meterbook/store/internal/drafts"
	"meterbook/store/internal/txn"
)

// Drafts returns those that are stored.
func (s *Service) Drafts(ctx context.Context) ([]bookdraft.Draft, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) ([]bookdraft.Draft, error) { return drafts.All(o.Tx) })
}

// Draft returns a product's draft, or else its latest version as one.
func (s *Service) Draft(ctx context.Context, product billing.ProductID) (bookdraft.Draft, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (bookdraft.Draft, error) { return draftOf(o, product) })
}

func draftOf(o *txn.Op, product billing.ProductID) (bookdraft.Draft, error) {
	d, err := drafts.Get(o.Tx, product)
	if d.Stored || err != nil {
		return d, err
	}
	if latest := o.Catalog.Latest(product); latest != nil {
		return bookdraft.Draft{Book: latest.Book, Base: latest.Version}, nil
	}
	return d, billing.Missing("product", product)
}

// SaveDraft replaces the revision that an edit was made to; for a new product
// there is none. A book that is back to the latest version leaves no draft.
func (s *Service) SaveDraft(ctx context.Context, b *book.Book, edited bookdraft.Revision) error {
	return s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error {
		d, err := draftOf(o, b.Product)
		switch {
		case billing.CodeOf(err) == billing.NotFound: // Also when a new product's draft has just been discarded.
			err = nil
		case err != nil || d.Source == b.Source && (edited != "" || d.Base == 0): // A form that was sent twice.
			return err
		case edited == "":
			err = billing.Invalidf("product", "%.60q is already in use; choose another", b.Product)
		default:
			err = d.CheckRevision(edited)
		}
		if err != nil {
			return err
		}
		if latest := o.Catalog.Latest(b.Product); latest != nil && latest.Source == b.Source {
			return discardDraft(o, b.Product)
		}
		if err := drafts.Put(o.Tx, bookdraft.Draft{Book: b, Base: d.Base, Author: o.Actor.Name, EditedAt: o.Now}); err != nil {
			return err
		}
		return o.Audit("draft.save", "", string(b.Product), "")
	})
}

// DiscardDraft throws away a draft, unless it has changed since it was seen.
func (s *Service) DiscardDraft(ctx context.Context, product billing.ProductID, seen bookdraft.Revision) error {
	return s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error {
		d, err := drafts.Get(o.Tx, product)
		if err != nil || !d.Stored {
			return err
		}
		if err := d.CheckRevision(seen); err != nil {
			return err
		}
		return discardDraft(o, product)
	})
}

func discardDraft(o *txn.Op, product billing.ProductID) error {
	if err := drafts.Delete(o.Tx, product); err != nil {
		return err
	}
	return o.Audit("draft.discard", "", string(product), "")
}

// CheckPublishable returns the refusal that publishing a book for the next period would meet, if any.
func (s *Service) CheckPublishable(ctx context.Context, b *book.Book) error {
	return s.db.Transact(ctx, db.Read, func(o *txn.Op) error {
		current := o.Catalog.At(b.Product, o.Now)
		if current == nil {
			return nil
		}
		return refuseStranding(o, current, &catalog.Edition{
			Book: b, Version: o.Catalog.Latest(b.Product).Version + 1, EffectiveAt: current.Period(latestTime(o)).End, Intake: rating.NewIntake(b),
		})
	})
}

// PublishDraft is Publish for the draft that was reviewed, beside the version that was then the latest.
func (s *Service) PublishDraft(ctx context.Context, product billing.ProductID, seen bookdraft.Revision, latest billing.Version, effective time.Time) error {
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
		d, err := draftOf(o, product)
		if err != nil {
			return err
		}
		if len(o.Catalog.Editions(product)) != int(latest) && d.Stored {
			seen = ""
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
