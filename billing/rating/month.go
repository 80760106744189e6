package rating

import (
	"slices"
	"time"

	"meterbook/billing/book"
	"meterbook/billing/calendar"
)

// Month is one billing month of an account in a product.
type Month struct {
	calendar.Period
	Full calendar.Period // The calendar or subscription month that it is part of, or all of.
	// length is the time that earns a pay-as-you-go plan's whole allowance. A short trial does not make that cheaper.
	length time.Duration
}

// MonthAt returns the billing month that contains t: a month of the oldest running subscription, or else of the
// calendar. Tenures are in the order of their starts.
func MonthAt(b *book.Book, tenures []Tenure, t time.Time) Month {
	m := Month{Full: calendar.Month.At(t, b.Zone)}
	m.Period = m.Full
	m.length = m.Full.Length()
	if i := slices.IndexFunc(tenures, func(own Tenure) bool { return own.Contains(t) }); i >= 0 {
		oldest := tenures[i]
		m.Full = oldest.Months[slices.IndexFunc(oldest.Months, func(p calendar.Period) bool { return p.Contains(t) })]
		m.Period = m.Full.Overlap(oldest.Period)
		m.length = m.Full.Length()
		if oldest.HasTrial && m.Full.Start.Equal(oldest.Start) {
			m.length = calendar.AddMonths(oldest.Start, 1, b.Zone).Sub(oldest.Start)
		}
		tenures = tenures[:i] // A younger subscription does not interrupt its months.
	}
	for _, other := range tenures {
		switch {
		case other.Length() == 0:
		case other.Start.After(t):
			m.End = calendar.Earlier(m.End, other.Start)
		default:
			m.Start = calendar.Later(m.Start, other.End)
		}
	}
	return m
}

// window is the time over which an allowance is prorated, as one period's bill sees it.
type window struct {
	calendar.Period
	full time.Duration // The length that earns the whole allowance.
	// knownUntil is the period's end. Whatever changes from then on is left to a later bill.
	knownUntil time.Time
	isPeriod   bool
}

// monthPart is the part of a period that lies in one billing month.
type monthPart struct {
	span  calendar.Period
	month window
}

// monthParts cuts a period at each change of billing month. If a month was cut short just as the period began, the
// first part is that month's and has no length: only now is it known how much less it includes.
func monthParts(b *book.Book, tenures []Tenure, period calendar.Period) (parts []*monthPart) {
	add := func(m Month, span calendar.Period) {
		if !m.End.Before(period.End) {
			m.End = m.Full.End
		}
		month := calendar.Period{Start: m.Start.UTC(), End: m.End.UTC()}
		parts = append(parts, &monthPart{span, window{Period: month, full: m.length, knownUntil: period.End}})
	}
	if m := MonthAt(b, tenures, period.Start.Add(-1)); m.End.Equal(period.Start) && m.End.Before(m.Full.End) {
		add(m, calendar.Period{Start: period.Start, End: period.Start})
	}
	for t := period.Start; t.Before(period.End); {
		m := MonthAt(b, tenures, t)
		add(m, m.Overlap(period))
		t = m.End
	}
	return parts
}

// Subscribe tells the sheet of the account's subscriptions to the product, which set its billing months and what it
// includes. Call it before adding any event, unless no billing month starts within the period.
func (s *Sheet) Subscribe(tenures []Tenure) {
	if !s.book.UsesBillingMonths() {
		return
	}
	months := monthParts(s.book, tenures, s.period)
	if last := len(months) - 1; len(s.months) == 1 { // The events that have been added refer to this part.
		*s.months[0] = *months[last]
		months[last] = s.months[0]
	}
	s.tenures = tenures
	s.months = months
}

// monthOf returns the part of the period in which a charge counts an instant. It is nil unless the charge accumulates.
func (s *Sheet) monthOf(c *book.Charge, t time.Time) *monthPart {
	if !c.Accumulate {
		return nil
	}
	return s.months[s.monthIndex(t)]
}

func (s *Sheet) monthIndex(t time.Time) int {
	return slices.IndexFunc(s.months, func(m *monthPart) bool { return m.span.Contains(t) })
}
