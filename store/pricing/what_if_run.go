package pricing

import (
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/draft"
	"meterbook/billing/entitlement"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
	"meterbook/store/db"
	"meterbook/store/internal/drafts"
	"meterbook/store/internal/due"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
	"meterbook/store/metering"
)

// replayer prices accounts' past usage under the live book and under a draft, until its deadline. For a corrected
// edition, which the operation's catalog then has, it compares the bills with what re-rating would make of them.
type replayer struct {
	*txn.Op
	*draft.Replay
	live, next    *book.Book
	archiveFolder string
	deadline      time.Time
	// visit, if set, is given each account's outcome, and says whether to go on.
	visit func(draft.Outcome) (more bool)
}

func (p replayer) isOutOfTime() bool { return !time.Now().Before(p.deadline) }

// run replays at least one period, however early the deadline.
func (p replayer) run() error {
	for !p.Finished {
		if p.Last.Next.IsZero() {
			if err := p.startNextAccount(); err != nil || p.Finished {
				return err
			}
		}
		switch done, err := p.replayAccount(); {
		case db.IsTransient(err):
			return err
		case err != nil:
			p.Last.Failure = fmt.Sprintf("%.500s", err)
		case !done:
			return nil
		}
		more := p.visit == nil || p.visit(p.Last)
		if err := p.CloseAccount(); err != nil || !more || p.isOutOfTime() {
			return err
		}
	}
	return nil
}

// startNextAccount moves on to the next customer of the product, or finishes the what-if if there is none.
func (p replayer) startNextAccount() error {
	id, err := drafts.NextCustomer(p.Tx, p.live.Product, p.Span.End, p.Last.Account)
	if err != nil {
		return err
	}
	if id == "" {
		p.Finished = true
	} else {
		p.Last = draft.Outcome{Account: id, Next: p.Span.Start}
	}
	return nil
}

// replayAccount continues with the current account. It applies its discount but not its tax, which is not revenue.
func (p replayer) replayAccount() (done bool, err error) {
	if p.Replaces != 0 {
		return true, p.rerateAccount()
	}
	account, err := p.Account(p.Last.Account)
	if err != nil {
		return false, err
	}
	rater, err := metering.NewRater(p.Op, due.Series{Account: account.ID, Product: p.live.Product}, metering.LatestBasis)
	if err != nil {
		return false, err
	}
	archived, err := usage.AccountArchivedThrough(p.Tx, account.ID, p.live.Product)
	if err != nil {
		return false, err
	}
	rater = rater.WithArchives(archived, p.archiveFolder)

	p.Last.Name = account.Name
	for p.Last.Next.Before(p.Span.End) {
		period := p.live.Period(p.Last.Next)
		if err := p.replayPeriod(rater, period, billing.AccountRates{Discount: account.Terms.Discount}); err != nil {
			return false, err
		}
		p.Last.Next = period.End
		if p.isOutOfTime() && period.End.Before(p.Span.End) {
			return false, nil
		}
	}
	return true, p.replaySubscriptions(account.Terms.Discount)
}

// replayPeriod rates one period under each book, and adds its lines to the account's totals.
func (p replayer) replayPeriod(rater metering.Rater, period calendar.Period, rates billing.AccountRates) error {
	liveRater, nextRater := rater, rater
	if totals := p.Last.Totals; totals != nil { // Otherwise each rates the start of the billing month first.
		liveRater = rater.Resuming(totals.Live)
		nextRater = rater.Resuming(totals.Draft)
	}
	live, err := ratePeriod(liveRater, p.live, period, rates)
	if err != nil {
		return err
	}
	next, err := ratePeriod(nextRater, p.next, period, rates)
	if err != nil {
		return err
	}
	p.Last.Totals = &draft.Totals{Live: live.Closing, Draft: next.Closing}
	for _, line := range live.Lines {
		if err := p.Last.Add(draft.Part{Charge: line.Charge, Shift: draft.Shift{Live: line.Amount}}); err != nil {
			return err
		}
	}
	for _, line := range next.Lines {
		if err := p.Last.Add(draft.Part{Charge: line.Charge, Shift: draft.Shift{Draft: line.Amount}}); err != nil {
			return err
		}
	}
	return nil
}

// ratePeriod prices a period under a book. It fails if the book lacks a plan or region that was in use.
func ratePeriod(
	rater metering.Rater, b *book.Book, period calendar.Period, rates billing.AccountRates,
) (rating.Statement, error) {
	for _, r := range rater.Timelines {
		if !r.ExistsDuring(period.Start, period.End) {
			continue
		}
		if err := entitlement.CheckPriceable(b, r.Region, r.History, period); err != nil {
			return rating.Statement{}, fmt.Errorf("%s: %w", r.ID, err)
		}
	}
	statement, _, err := rater.Rate(b, period, rates)
	return statement, err
}

// replaySubscriptions adds one month of each of the account's running subscriptions.
func (p replayer) replaySubscriptions(discount exact.Number) error {
	subs, err := subscriptions.All(p.Tx, subscriptions.Filter{Account: p.Last.Account, Product: p.live.Product, Live: true})
	if err != nil {
		return err
	}
	for _, s := range subs {
		if !s.ExpiresAt.After(p.Now) {
			continue
		}
		part, err := draft.SubscriptionPart(p.live, p.next, s, discount)
		if err != nil {
			return err
		}
		if err := p.Last.Add(part); err != nil {
			return err
		}
	}
	return nil
}
