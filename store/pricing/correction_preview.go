package pricing

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/draft"
	"meterbook/billing/entitlement"
	"meterbook/billing/rating"
	"meterbook/billing/rerating"
	"meterbook/store/internal/txn"
	"meterbook/store/metering"
)

// maxPreviewed is how many accounts one page of a preview lists.
const maxPreviewed = 1000

// EditionPreview asks what publishing a book in the place of a version would do.
type EditionPreview struct {
	Book     *book.Book
	Replaces billing.Version
	After    billing.AccountID // The last account of the page before. The first page also checks the stored data.
	Limit    time.Duration     // After this long, the page ends with the account that it is on.
}

// PreviewEdition returns the edition that a correction would add, and a page of the accounts whose bills it would
// change. It stores nothing.
func (s *Service) PreviewEdition(ctx context.Context, c EditionPreview) (*catalog.Edition, draft.Preview, error) {
	if err := rating.CheckExamples(c.Book); err != nil {
		return nil, draft.Preview{}, err
	}
	var next *catalog.Edition
	page, err := txn.Read(ctx, s.db, func(o *txn.Op) (page draft.Preview, err error) {
		if next, err = correctionOf(o, c.Book, c.Replaces); err != nil {
			return page, err
		}
		if c.After == "" {
			if err := checkStoredData(o, next); err != nil {
				return page, err
			}
		}
		page.Replay = newCorrectionReplay(o, next)
		page.Last.Account = c.After
		p := newCorrectionReplayer(o, &page.Replay, next)
		p.deadline = time.Now().Add(c.Limit)
		p.visit = func(outcome draft.Outcome) (more bool) {
			if outcome.Bills > 0 || outcome.Failure != "" {
				page.Changed = append(page.Changed, outcome)
			}
			return len(page.Changed) < maxPreviewed
		}
		err = p.run()
		return page, err
	})
	return next, page, err
}

// correctionOf returns the edition that a book would be in the place of a version, unless their periods or currencies
// differ, so that they cannot even be compared.
func correctionOf(o *txn.Op, b *book.Book, replaces billing.Version) (*catalog.Edition, error) {
	next, err := o.Catalog.Correct(b, replaces, "", o.Now)
	if err != nil {
		return nil, err
	}
	return next, billing.Refuse(entitlement.CheckNewVersion(predecessor(o, next).Book, b, nil)...)
}

// newCorrectionReplay returns a what-if of a corrected edition, which has not begun.
func newCorrectionReplay(o *txn.Op, next *catalog.Edition) draft.Replay {
	span := spanOf(o, next)
	return draft.Replay{
		Revision: draft.RevisionOf(next.Book), Version: next.Version, Replaces: next.Replaces, Span: span,
		Archived: rerating.Archived(span, metering.ArchiveCutoff(o, next.Product)),
	}
}

func newCorrectionReplayer(o *txn.Op, r *draft.Replay, next *catalog.Edition) replayer {
	return replayer{Op: withCorrection(o, next), Replay: r, live: predecessor(o, next).Book}
}

// rerateAccount adds what the current account was billed, and the bills that the corrected edition would add.
func (p replayer) rerateAccount() error {
	account, err := p.Account(p.Last.Account)
	if err != nil {
		return err
	}
	p.Last.Name = account.Name
	span := rerating.Span(p.Catalog, p.Catalog.Version(p.live.Product, p.Version))
	return metering.PreviewRerating(p.Op, account, p.live.Product, span, func(rated metering.RatedPeriod) error {
		return p.Last.AddRerated(rated.Earlier, rated.Previous, rated.Bill)
	})
}
