package pricing

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/draft"
	"meterbook/store/db"
	"meterbook/store/internal/drafts"
	"meterbook/store/internal/txn"
)

// Drafts returns every stored draft.
func (s *Service) Drafts(ctx context.Context) ([]draft.Draft, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) ([]draft.Draft, error) { return drafts.All(o.Tx) })
}

// Draft returns a product's draft, or else its latest version as an unsaved draft.
func (s *Service) Draft(ctx context.Context, product billing.ProductID) (draft.Draft, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (draft.Draft, error) { return loadDraft(o, product) })
}

func loadDraft(o *txn.Op, product billing.ProductID) (draft.Draft, error) {
	d, err := drafts.Get(o.Tx, product)
	if d.Stored || err != nil {
		return d, err
	}
	if latest := o.Catalog.Latest(product); latest != nil {
		return draft.Draft{Book: latest.Book, Base: latest.Version}, nil
	}
	return d, billing.Missing("product", product)
}

// SaveDraft stores an edited book as its product's draft, unless the draft has changed since the revision that was
// edited. For a new product that revision is empty. A book that equals the latest version leaves no draft.
func (s *Service) SaveDraft(ctx context.Context, b *book.Book, edited draft.Revision) error {
	return s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error {
		d, err := loadDraft(o, b.Product)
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
		if latest := o.Catalog.Latest(b.Product); latest != nil && latest.Source == b.Source && d.Replaces == 0 {
			return discardDraft(o, b.Product)
		}
		return saveDraft(o, draft.Draft{Book: b, Base: d.Base, Replaces: d.Replaces})
	})
}

func saveDraft(o *txn.Op, d draft.Draft) error {
	d.Author = o.Actor.Name
	d.EditedAt = o.Now
	if err := drafts.Put(o.Tx, d); err != nil {
		return err
	}
	return o.Audit("draft.save", "", string(d.Product), "")
}

// DiscardDraft deletes a draft, unless it has changed since it was seen.
func (s *Service) DiscardDraft(ctx context.Context, product billing.ProductID, seen draft.Revision) error {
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
