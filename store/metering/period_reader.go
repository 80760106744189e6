package metering

import (
	"fmt"

	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/rating"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/usage"
)

// periodReader reads one period's events, and passes each one's usage to add.
type periodReader struct {
	Rater
	add    func(rating.Resource, rating.Usage) error
	book   *book.Book
	period calendar.Period
	basis  bill.Basis
}

// EachUsage visits what a resource used in a period: the levels that it began with, and then its events.
func (r Rater) EachUsage(
	b *book.Book, period calendar.Period, resource resources.Timeline, visit func(rating.Resource, rating.Usage) error,
) error {
	reader := periodReader{Rater: r, book: b, period: period, add: visit}
	return reader.readResource(resource)
}

// readResource passes on the levels that a resource began the period with, and then its events.
func (reader *periodReader) readResource(timeline resources.Timeline) error {
	if err := reader.readOpeningLevels(timeline); err != nil {
		return err
	}
	cell := usage.Cell{Period: reader.period.Start, Resource: timeline.Seq}
	return reader.events.Each(cell, func(event usage.Event) error { return reader.readEvent(timeline, event) })
}

// countResource is readResource for the sheet that add counts on, which lets it start from a checkpoint.
func (reader *periodReader) countResource(sheet *rating.Sheet, timeline resources.Timeline) error {
	if !reader.usesCheckpoints() {
		return reader.readResource(timeline)
	}
	if err := reader.limit.spend(ResourceCostInEvents); err != nil {
		return err
	}
	if err := reader.resumeEvents(sheet, timeline); err != nil {
		return err
	}
	return reader.readOpeningLevels(timeline)
}

func (reader *periodReader) readOpeningLevels(timeline resources.Timeline) error {
	for _, kind := range reader.book.Events {
		if kind.SetsLevel() && timeline.ExistsDuring(reader.period.Start, reader.period.End) {
			if err := reader.addOpeningLevels(timeline, kind); err != nil {
				return err
			}
		}
	}
	return nil
}

func (reader *periodReader) readEvent(timeline resources.Timeline, event usage.Event) error {
	if !reader.includes(event) {
		return nil
	}
	u, err := rating.Read(reader.book, event.Event)
	if err != nil {
		return fmt.Errorf("event %d: %w", event.Seq, err)
	}
	return reader.add(timeline.Resource, u)
}

// includes reports whether an event is part of the rating, and advances the basis past it.
func (reader *periodReader) includes(event usage.Event) bool {
	if event.Seq > reader.upTo.Event || event.Seq == reader.excludeEvent ||
		!reader.before.IsZero() && !event.Event.Time.Before(reader.before) {
		return false
	}
	voided := event.Void != 0 && event.Void <= reader.upTo.Void
	reader.basis.Event = max(reader.basis.Event, event.Seq)
	if voided {
		reader.basis.Void = max(reader.basis.Void, event.Void)
	}
	return !voided
}
