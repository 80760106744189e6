package pricing

import (
	"cmp"
	"context"
	"strconv"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/draft"
	"meterbook/billing/rating"
	"meterbook/billing/rerating"
	"meterbook/store/db"
	"meterbook/store/internal/reratings"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// PublishCorrection publishes a book in the place of a version, for that version's whole span. A job then re-rates its
// periods. If the book has that place already, it changes nothing.
func (s *Service) PublishCorrection(
	ctx context.Context, b *book.Book, replaces billing.Version, reason string,
) (*catalog.Edition, error) {
	if err := checkCorrectionRequest(replaces, reason); err != nil {
		return nil, err
	}
	if err := rating.CheckExamples(b); err != nil {
		return nil, err
	}
	return publication{book: b, replaces: replaces, reason: reason}.run(ctx, s.db)
}

func checkCorrectionRequest(replaces billing.Version, reason string) error {
	if replaces == 0 {
		return billing.Invalidf("replaces", "is missing")
	}
	return billing.CheckRequiredText("reason", reason)
}

// CheckCorrection returns the refusal that publishing a book in the place of a version would meet, if any.
func (s *Service) CheckCorrection(ctx context.Context, b *book.Book, replaces billing.Version) error {
	return s.db.Transact(ctx, db.Read, func(o *txn.Op) error {
		next, err := o.Catalog.Correct(b, replaces, "", o.Now)
		if err != nil {
			return err
		}
		return checkStoredData(o, next)
	})
}

// DraftCorrection makes a book its product's draft, which is to be a corrected edition of a version or, for zero, an
// ordinary new one. It refuses if the draft has changed since it was seen.
func (s *Service) DraftCorrection(ctx context.Context, b *book.Book, replaces billing.Version, seen draft.Revision) error {
	return s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error {
		d, err := loadDraft(o, b.Product)
		if err != nil || d.Source == b.Source && d.Replaces == replaces { // A form that was sent twice.
			return err
		}
		if err := d.CheckRevision(seen); err != nil {
			return err
		}
		if replaces != 0 {
			if _, err := o.Catalog.Correct(b, replaces, "", o.Now); err != nil {
				return err
			}
		}
		return saveDraft(o, draft.Draft{Book: b, Base: d.Base, Replaces: replaces})
	})
}

// PublishDraftCorrection is PublishDraft for a draft that corrects a version. It returns the edition in that place.
func (s *Service) PublishDraftCorrection(
	ctx context.Context, product billing.ProductID, seen draft.Revision, latest, replaces billing.Version, reason string,
) (*catalog.Edition, error) {
	if err := checkCorrectionRequest(replaces, reason); err != nil {
		return nil, err
	}
	failure := s.publishDraft(ctx, product, seen, latest, publication{replaces: replaces, reason: reason})
	// The text that the admin saw has the version's place even after a failure, if the form was sent twice.
	return txn.Read(ctx, s.db, func(o *txn.Op) (*catalog.Edition, error) {
		replaced := o.Catalog.Version(product, replaces)
		if replaced == nil {
			return nil, cmp.Or(failure, billing.Missing("version", strconv.Itoa(int(replaces))))
		}
		e := o.Catalog.Corrected(replaced)
		if err := (draft.Draft{Book: e.Book}).CheckRevision(seen); err != nil {
			return nil, cmp.Or(failure, err)
		}
		return e, nil
	})
}

// startRerating records, in the transaction that publishes a corrected edition, that its periods are to be re-rated.
func startRerating(o *txn.Op, e *catalog.Edition) error {
	run := rerating.Run{Product: e.Product, Version: e.Version, ArchivedThrough: metering.ArchiveCutoff(o, e.Product)}
	if err := reratings.Insert(o.Tx, run); err != nil {
		return err
	}
	return o.Audit("book.correct", "", string(e.Product), "version %d replaces version %d: %s", e.Version, e.Replaces, e.Reason)
}

// withCorrection returns a copy of an operation whose catalog has a corrected edition that is not published yet.
func withCorrection(o *txn.Op, next *catalog.Edition) *txn.Op {
	corrected := *o
	corrected.Catalog = o.Catalog.With(next)
	return &corrected
}
