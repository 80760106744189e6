package metering

import (
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/commitment"
	"meterbook/billing/money"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/txn"
)

// PreviewRerating rates what QueueRerating would have settlement rate, and visits each period with the bill that it
// would get. The operation's catalog may have an edition that is not published.
func PreviewRerating(
	o *txn.Op, account accounts.Row, product billing.ProductID, span calendar.Period, visit func(RatedPeriod) error,
) error {
	series := due.Series{Account: account.ID, Product: product}
	periods, err := periodsToPreview(o, series, span)
	if err != nil || len(periods) == 0 {
		return err
	}
	r, err := newRaterFrom(o, series, periods[0].Start)
	if err != nil {
		return err
	}
	r.op = nil // A checkpoint would be taken for one of whichever book gets the edition's number.
	later := *o
	later.Now = o.Now.Add(time.Hour) // No adjustment has to wait for its turn.
	shortfalls := shortfallPreview{Op: o, account: account, changes: map[int64]money.Amount{}}
	for queue := newPeriodQueue(periods); len(queue) > 0; {
		rated := queue.take()
		if rated.Due.DueAt.After(o.Now) {
			continue
		}
		err := ratePeriod(&later, &rated, r, account, nil)
		queue.follow(o, r, rated)
		if err == nil {
			err = shortfalls.apply(&rated, &queue)
		}
		if err != nil {
			return fmt.Errorf("the period from %s: %w", rated.Due.Start.Format(time.RFC3339), err)
		}
		if err := visit(rated); err != nil {
			return err
		}
	}
	return nil
}

// periodsToPreview returns the periods to re-rate, and those around them whose adjustments the run brings forward. One
// that has failed would only fail again.
func periodsToPreview(o *txn.Op, series due.Series, span calendar.Period) ([]due.Period, error) {
	periods, err := periodsToRerate(o, series, span)
	if err != nil {
		return nil, err
	}
	waiting, err := postponedPeriods(o, series)
	for _, entry := range waiting {
		if entry.Error == "" && !span.Contains(entry.Start) {
			periods = append(periods, entry)
		}
	}
	slices.SortFunc(periods, func(a, b due.Period) int { return a.Start.Compare(b.Start) })
	return periods, err
}

// shortfallPreview works out, without issuing a bill, how an account's commitments make up for its adjustments.
type shortfallPreview struct {
	*txn.Op
	account accounts.Row
	changes map[int64]money.Amount // By the end of a span, what its earlier periods have changed by before tax.
}

// apply notes a period's change and queues its span's last period. If it is that period, it gets its new shortfall.
func (s shortfallPreview) apply(rated *RatedPeriod, queue *periodQueue) error {
	b := s.Catalog.At(rated.Due.Product, rated.Due.Start).Book
	period := b.Period(rated.Due.Start)
	span, found := commitment.Find(s.account.Commitments, b, period)
	if !found || !span.IsSettled() {
		return nil
	}
	if last := span.LastPeriod(b); last.Start.After(period.Start) {
		if rated.Bill != nil {
			s.changes[span.End.Unix()] += rated.Bill.Total - rated.Bill.Tax
		}
		i, queued := slices.BinarySearchFunc(*queue, last.Start, func(p RatedPeriod, start time.Time) int {
			return p.Due.Start.Compare(start)
		})
		if !queued {
			*queue = slices.Insert(*queue, i, RatedPeriod{Due: due.Period{Series: rated.Due.Series, Start: last.Start}})
		}
		return nil
	}
	before, err := billedBefore(s.Op, span, period, bills.NoneExcluded)
	if err != nil {
		return err
	}
	statement := rated.Previous
	if rated.Bill != nil {
		statement = rated.Bill.Statement
	}
	statement, err = span.WithShortfall(b, statement, commitment.Billed{
		EarlierPeriods: before + s.changes[span.End.Unix()], LastPeriod: rated.Earlier, Previous: rated.Previous,
	})
	if err != nil {
		return err
	}
	next, _ := bill.Next(rated.Latest(), statement)
	rated.Bill = &next
	return next.Reconcile(b, rated.Earlier)
}
