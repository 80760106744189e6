package metering

import (
	"slices"

	"meterbook/billing/calendar"
	"meterbook/store/internal/due"
	"meterbook/store/internal/txn"
)

// periodQueue is the periods of a series that await rating, oldest first. Rating one can add the next.
type periodQueue []RatedPeriod

func newPeriodQueue(stored []due.Period) periodQueue {
	queue := make(periodQueue, len(stored))
	for i, entry := range stored {
		queue[i] = RatedPeriod{Due: entry, queued: true}
	}
	return queue
}

func (q *periodQueue) take() RatedPeriod {
	first := (*q)[0]
	*q = (*q)[1:]
	return first
}

// follow adds the period after one that was just taken and rated, if that leads to it, and returns its entry.
func (q *periodQueue) follow(o *txn.Op, r Rater, rated RatedPeriod) (next due.Period, follows bool) {
	period := o.Catalog.At(rated.Due.Product, rated.Due.Start).Period(rated.Due.Start)
	recurs := rated.Due.Recurring && r.HasResourcesAfter(period)
	if !recurs && !rated.monthGoesOn || !rated.postponedUntil.IsZero() {
		return next, false
	}
	next = DuePeriodAt(o, rated.Due.Series, period.End, rated.Due.Recurring)
	next.QueuedAt = rated.Due.QueuedAt
	if len(*q) > 0 && (*q)[0].Due.Start.Equal(next.Start) {
		queued := &(*q)[0].Due
		queued.Recurring = queued.Recurring || next.Recurring
		queued.QueuedAt = calendar.Later(queued.QueuedAt, next.QueuedAt)
	} else {
		*q = slices.Insert(*q, 0, RatedPeriod{Due: next})
	}
	return next, true
}
