package pricing

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/draft"
	"meterbook/billing/entitlement"
	"meterbook/store/db"
	"meterbook/store/internal/drafts"
	"meterbook/store/internal/txn"
)

// StartReplay begins a what-if, which prices past usage under a product's draft: last month's usage, or that of this
// month's finished periods. For a draft that corrects a version, it is that version's span.
func (s *Service) StartReplay(ctx context.Context, product billing.ProductID, thisMonth bool) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		d, err := loadDraft(o, product)
		if err != nil {
			return err
		}
		live := o.Catalog.At(product, o.Now)
		if live == nil || !d.Stored {
			return billing.Missing("draft of a published product", product)
		}
		if err := billing.Refuse(entitlement.CheckNewVersion(live.Book, d.Book, nil)...); err != nil {
			return err
		}
		r := &draft.Replay{
			Revision: draft.RevisionOf(d.Book), Version: live.Version, Span: draft.ReplaySpan(live.Book, thisMonth, o.Now),
		}
		if d.Replaces != 0 {
			next, err := correctionOf(o, d.Book, d.Replaces)
			if err != nil {
				return err
			}
			*r = newCorrectionReplay(o, next)
		}
		if r.Accounts, err = drafts.CountCustomers(o.Tx, product, r.Span.End); err != nil {
			return err
		}
		return drafts.PutWhatIf(o.Tx, product, r)
	})
}

// Replay continues a draft's what-if, by at least one period and for about the given time, and returns it. It returns
// nil if there is none for the current draft and live version. Progress is stored, so any server can take the next step.
func (s *Service) Replay(ctx context.Context, product billing.ProductID, limit time.Duration) (*draft.Replay, error) {
	var before draft.Replay
	r, err := txn.Read(ctx, s.db, func(o *txn.Op) (*draft.Replay, error) {
		d, err := loadDraft(o, product)
		if err != nil {
			return nil, err
		}
		r, err := drafts.WhatIf(o.Tx, product)
		if err != nil || r == nil || !isCurrent(o, r, d) {
			return nil, err
		}
		before = *r
		p := replayer{
			Op: o, Replay: r, live: o.Catalog.At(product, o.Now).Alone(), next: d.Alone(), archiveFolder: s.db.ArchiveFolder,
		}
		if d.Replaces != 0 {
			next, err := correctionOf(o, d.Book, d.Replaces)
			if err != nil {
				return nil, err
			}
			p = newCorrectionReplayer(o, r, next)
		}
		p.deadline = time.Now().Add(limit)
		return r, p.run()
	})
	if err != nil || r == nil || before.Finished {
		return r, err
	}
	return r, s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		stored, err := drafts.WhatIf(o.Tx, product)
		if err != nil || stored == nil || !sameProgress(*stored, before) {
			return err // Another request has got further, or has begun another what-if.
		}
		return drafts.PutWhatIf(o.Tx, product, r)
	})
}

// isCurrent reports whether a what-if is of a draft as it stands, and of the versions that are published.
func isCurrent(o *txn.Op, r *draft.Replay, d draft.Draft) bool {
	version := o.Catalog.At(d.Product, o.Now).Version
	if d.Replaces != 0 {
		version = o.Catalog.NextVersion(d.Product)
	}
	return r.Revision == draft.RevisionOf(d.Book) && r.Replaces == d.Replaces && r.Version == version
}

// sameProgress reports whether two states are of the same what-if, at the same point.
func sameProgress(a, b draft.Replay) bool {
	return a.Revision == b.Revision && a.Replaces == b.Replaces && a.Span.Start.Equal(b.Span.Start) &&
		a.Finished == b.Finished && a.Replayed == b.Replayed && a.Last.Next.Equal(b.Last.Next)
}
