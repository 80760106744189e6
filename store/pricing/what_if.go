package pricing

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	bookdraft "meterbook/billing/draft"
	"meterbook/billing/entitlement"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/store/db"
	"meterbook/store/internal/drafts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
	"meterbook/store/metering"
)

// StartReplay begins a what-if: last month's usage under a draft, or that of this month's finished periods.
func (s *Service) StartReplay(ctx context.Context, product billing.ProductID, thisMonth bool) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		d, err := draftOf(o, product)
		live := o.Catalog.At(product, o.Now)
		if err != nil || live == nil || !d.Stored {
			return cmp.Or(err, billing.Missing("draft of a published product", product))
		}
		if err := billing.Refuse(entitlement.CheckNewVersion(live.Book, d.Book, nil)...); err != nil {
			return err
		}
		r := &bookdraft.Replay{Revision: bookdraft.RevisionOf(d.Book), Version: live.Version, Span: calendar.Month.At(o.Now, live.Zone)}
		if r.Span.End = live.Period(o.Now).Start; !thisMonth {
			r.Span = calendar.Month.At(r.Span.Start.Add(-time.Second), live.Zone)
		}
		if r.Accounts, err = drafts.CountCustomers(o.Tx, product, r.Span.End); err != nil {
			return err
		}
		return drafts.PutWhatIf(o.Tx, product, r)
	})
}

// Replay takes a draft's what-if further, by at least one period and for about
// as long as it is given, and returns it; nil if none fits the draft and the
// live version. Its progress is stored, so any server can take the next step.
func (s *Service) Replay(ctx context.Context, product billing.ProductID, budget time.Duration) (*bookdraft.Replay, error) {
	var from bookdraft.Replay
	r, err := txn.Read(ctx, s.db, func(o *txn.Op) (*bookdraft.Replay, error) {
		d, err := draftOf(o, product)
		if err != nil {
			return nil, err
		}
		r, err := drafts.WhatIf(o.Tx, product)
		live := o.Catalog.At(product, o.Now)
		if err != nil || r == nil || r.Revision != bookdraft.RevisionOf(d.Book) || r.Version != live.Version {
			return nil, err
		}
		from = *r
		p := replayer{Op: o, Replay: r, live: live.Book, next: d.Book, until: time.Now().Add(budget), archiveFolder: s.db.ArchiveFolder}
		return r, p.run()
	})
	if err != nil || r == nil || from.Finished {
		return r, err
	}
	return r, s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		stored, err := drafts.WhatIf(o.Tx, product)
		if err != nil || stored == nil || stored.Finished || stored.Revision != r.Revision || !stored.Span.Start.Equal(r.Span.Start) ||
			stored.Replayed != from.Replayed || !stored.Last.Next.Equal(from.Last.Next) {
			return err // Another request has got further, or has begun another.
		}
		return drafts.PutWhatIf(o.Tx, product, r)
	})
}

type replayer struct {
	*txn.Op
	*bookdraft.Replay
	live, next    *book.Book
	archiveFolder string
	until         time.Time
}

func (p replayer) run() error {
	for first := true; !p.Finished && (first || time.Now().Before(p.until)); first = false {
		if p.Last.Next.IsZero() {
			id, err := drafts.NextCustomer(p.Tx, p.live.Product, p.Span.End, p.Last.Account)
			if p.Finished = id == ""; err != nil || p.Finished {
				return err
			}
			p.Last = bookdraft.Outcome{Account: id, Next: p.Span.Start}
		}
		done, err := p.replayAccount()
		if db.IsTransient(err) {
			return err
		} else if err != nil {
			p.Last.Failure = fmt.Sprintf("%.500s", err)
		} else if !done {
			return nil
		}
		if err := p.CloseAccount(); err != nil {
			return err
		}
	}
	return nil
}

// replayAccount keeps the account's discount and leaves out its tax, which is no revenue.
func (p replayer) replayAccount() (done bool, err error) {
	account, err := p.Account(p.Last.Account)
	if err != nil {
		return false, err
	}
	r, err := metering.NewRater(p.Op, due.Series{Account: account.ID, Product: p.live.Product}, metering.LatestBasis)
	if err != nil {
		return false, err
	}
	archived, err := usage.AccountArchivedThrough(p.Tx, account.ID, p.live.Product)
	if err != nil {
		return false, err
	}
	r = r.WithArchives(archived, p.archiveFolder)
	p.Last.Name = account.Name
	for p.Last.Next.Before(p.Span.End) {
		period := p.live.Period(p.Last.Next)
		if err := p.replayPeriod(r, period, billing.AccountRates{Discount: account.Terms.Discount}); err != nil {
			return false, err
		}
		if p.Last.Next = period.End; !time.Now().Before(p.until) && period.End.Before(p.Span.End) {
			return false, nil
		}
	}
	return true, p.replaySubscriptions(account.Terms.Discount)
}

func (p replayer) replayPeriod(r metering.Rater, period calendar.Period, terms billing.AccountRates) error {
	for side, b := range []*book.Book{p.live, p.next} {
		for _, past := range r.Timelines {
			if err := placed(b, past.Region, past.History, period); err != nil && past.ExistsDuring(period.Start, period.End) {
				return fmt.Errorf("%s: %w", past.ID, err)
			}
		}
		statement, _, err := r.Rate(b, period, terms)
		for i := 0; i < len(statement.Lines) && err == nil; i++ {
			var amounts [2]money.Amount
			amounts[side] = statement.Lines[i].Amount
			err = p.Last.Add(bookdraft.Part{Charge: statement.Lines[i].Charge, Shift: bookdraft.Shift{Live: amounts[0], Draft: amounts[1]}})
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// placed fails if a book has no price for where a resource was during a period.
func placed(b *book.Book, region billing.RegionID, history billing.History, period calendar.Period) error {
	if !entitlement.HasRegion(b, region) {
		return fmt.Errorf("the book has no region %q", region)
	}
	for i, phase := range history {
		during := phase.From.Before(period.End) && (i == len(history)-1 || history[i+1].From.After(period.Start))
		if during && b.Plan(phase.Plan) == nil {
			return fmt.Errorf("the book has no plan %q", phase.Plan)
		}
	}
	return nil
}

// replaySubscriptions counts one month of each that is running, at what renewing it would cost.
func (p replayer) replaySubscriptions(discount exact.Number) error {
	all, err := subscriptions.All(p.Tx, subscriptions.Filter{Account: p.Last.Account, Product: p.live.Product, Live: true})
	if err != nil {
		return err
	}
	for _, s := range all {
		if !s.ExpiresAt.After(p.Now) {
			continue
		}
		if err := billing.Refuse(entitlement.CheckPlacement(p.live, p.next, entitlement.Placement{Plan: s.Plan, Region: s.Region})...); err != nil {
			return err
		}
		month := func(b *book.Book) (money.Amount, error) {
			price := subscription.TermPrice{UnitPrice: b.MonthlyPrice(b.Plan(s.Plan), s.Region), Discount: discount}
			return b.Rounding.With(exact.Up).Round(price.Monthly(s.Units))
		}
		live, liveErr := month(p.live)
		next, nextErr := month(p.next)
		if err := cmp.Or(liveErr, nextErr, p.Last.Add(bookdraft.Part{Plan: s.Plan, Shift: bookdraft.Shift{Live: live, Draft: next}})); err != nil {
			return err
		}
	}
	return nil
}
