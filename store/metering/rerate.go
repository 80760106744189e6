package metering

import (
	"slices"
	"time"

	"meterbook/billing/calendar"
	"meterbook/billing/rerating"
	"meterbook/store/internal/bills"
	"meterbook/store/internal/due"
	"meterbook/store/internal/reratings"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
)

// Passes returns where an account stands in each re-rating of a product.
func Passes(o *txn.Op, series due.Series) (rerating.Passes, error) {
	if o.Catalog.LastCorrection(series.Product) == 0 {
		return nil, nil
	}
	return reratings.Passes(o.Tx, series.Account, series.Product)
}

// OpenFrom returns the start of a series' first period that is not final, or zero if none is final.
func OpenFrom(o *txn.Op, series due.Series) (time.Time, error) {
	cutoff := ArchiveCutoff(o, series.Product)
	if cutoff.IsZero() {
		return cutoff, nil
	}
	hold, held, err := usage.FindHold(o.Tx, series.Account, series.Product)
	if held && !hold.Settled {
		return calendar.Earlier(cutoff, hold.From), err
	}
	return cutoff, err
}

// periodsToRerate returns a series' periods in a span that have a bill, or have closed and could have one, in order.
// They are due now.
func periodsToRerate(o *txn.Op, series due.Series, span calendar.Period) (periods []due.Period, err error) {
	open, err := OpenFrom(o, series)
	if err != nil {
		return nil, err
	}
	span.Start = calendar.Later(span.Start, open)
	starts, err := bills.Periods(o.Tx, series.Account, series.Product)
	if err != nil {
		return nil, err
	}
	billable, err := resources.BillableSpan(o.Tx, series.Account, series.Product, calendar.Earlier(span.End, o.Now))
	if err != nil {
		return nil, err
	}
	if !billable.Start.IsZero() {
		b := o.Catalog.Latest(series.Product)
		for p := b.Period(calendar.Later(span.Start, billable.Start)); !p.Start.After(billable.End); p = b.Period(p.End) {
			if !o.Catalog.At(series.Product, p.Start).DueAt(p).After(o.Now) {
				starts = append(starts, p.Start)
			}
		}
	}
	slices.SortFunc(starts, time.Time.Compare)
	for _, start := range slices.CompactFunc(starts, time.Time.Equal) {
		if span.Contains(start) {
			periods = append(periods, due.Period{Series: series, Start: start, DueAt: o.Now, QueuedAt: o.Now})
		}
	}
	return periods, nil
}

// postponedPeriods returns a series' queued periods that have closed, but wait after a failure or for more late usage.
// They are due now.
func postponedPeriods(o *txn.Op, series due.Series) (periods []due.Period, err error) {
	queued, err := due.Periods(o.Tx, series)
	for _, entry := range queued {
		if entry.DueAt.After(o.Now) && !DuePeriodAt(o, series, entry.Start, false).DueAt.After(o.Now) {
			entry.DueAt = o.Now
			periods = append(periods, entry)
		}
	}
	return periods, err
}

// QueueRerating has settlement rate a series' periods in a span again, and counts them. Those that had failed, or
// were waiting for more late usage, become due at once. The caller holds the account's lock.
func QueueRerating(o *txn.Op, series due.Series, span calendar.Period) (int, error) {
	periods, err := periodsToRerate(o, series, span)
	if err != nil {
		return 0, err
	}
	waiting, err := postponedPeriods(o, series)
	if err != nil {
		return 0, err
	}
	for _, entry := range waiting {
		if err := due.Reschedule(o.Tx, entry); err != nil {
			return 0, err
		}
	}
	for _, entry := range periods {
		if err := due.EnqueueSuccessor(o.Tx, entry); err != nil {
			return 0, err
		}
	}
	return len(periods), nil
}
