package commitment

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// Span is the months in which a commitment's amount must be spent. It consists of whole billing periods.
type Span struct {
	Commitment
	calendar.Period
}

// boundary returns the start of the nth span, counting from zero. Each is counted from the commitment's start, so that
// one from 31 January has 28 February and then 31 March.
func (c Commitment) boundary(b *book.Book, n int) time.Time {
	if n == 0 {
		return c.StartsAt
	}
	return b.Period(calendar.AddMonths(c.StartsAt, n*c.Months, b.Zone)).Start.UTC()
}

// SpanAt returns the span around a time, as if the commitment never ended. Before its start that is the first.
func (c Commitment) SpanAt(b *book.Book, t time.Time) Span {
	months := 12*(t.Year()-c.StartsAt.Year()) + int(t.Month()-c.StartsAt.Month())
	n := max(months/c.Months-2, 0) // It is never too high, whatever the zones.
	for !t.Before(c.boundary(b, n+1)) {
		n++
	}
	return Span{c, calendar.Period{Start: c.boundary(b, n), End: c.boundary(b, n+1)}}
}

// Next returns the span that follows.
func (s Span) Next(b *book.Book) Span { return s.SpanAt(b, s.End) }

// InForce reports whether the span begins before its commitment ends.
func (s Span) InForce() bool { return !s.endsBy(s.Start) }

// IsSettled reports whether settlement has reached the span's end.
func (s Span) IsSettled() bool { return !s.End.After(s.SettledThrough) }

// IsOpen reports whether the span is in force, and has yet to be settled.
func (s Span) IsOpen() bool { return s.InForce() && !s.IsSettled() }

// LastPeriod returns the period whose bill has the span's shortfall.
func (s Span) LastPeriod(b *book.Book) calendar.Period {
	return b.Period(s.End.Add(-billing.Precision))
}

// Find returns the span in force that a period of a book's product belongs to, among an account's commitments.
func Find(all []Commitment, b *book.Book, period calendar.Period) (Span, bool) {
	for _, c := range all {
		if c.Product == b.Product && !period.Start.Before(c.StartsAt) && !c.endsBy(period.Start) {
			return c.SpanAt(b, period.Start), true
		}
	}
	return Span{}, false
}

// EndingWith is Find for a span whose last period it is.
func EndingWith(all []Commitment, b *book.Book, period calendar.Period) (Span, bool) {
	span, found := Find(all, b, period)
	return span, found && span.End.Equal(period.End)
}

// Billed is what a span's bills came to before some bill of its last period.
type Billed struct {
	EarlierPeriods money.Amount   // After discount and before tax.
	LastPeriod     []bill.Summary // The last period's bills.
	Previous       rating.Statement
}

// WithShortfall returns a statement of the span's last period, with the line that makes the span's bills add up to the
// commitment, if they fall short. Corrections count as usage does.
func (s Span) WithShortfall(b *book.Book, statement rating.Statement, billed Billed) (rating.Statement, error) {
	usage, err := statement.WithShortfall(b, nil)
	if err != nil {
		return usage, err
	}
	sum := bill.Add(billed.LastPeriod)
	corrections := sum.Total - sum.Tax - billed.Previous.BeforeTax()
	shortfall := rating.Shortfall{
		Commitment: s.ID, Span: s.Period, Committed: s.Amount,
		EarlierPeriods: billed.EarlierPeriods, LastPeriod: usage.BeforeTax() + corrections,
	}
	// The last period's part is negative if a correction has refunded usage that was then voided.
	if shortfall.Amount() <= 0 || billed.EarlierPeriods >= s.Amount {
		return usage, nil
	}
	return usage.WithShortfall(b, &shortfall)
}

// Progress is how much of a commitment's amount has been spent in one span, after discount and before tax.
type Progress struct {
	Span
	Billed   money.Amount // Without any shortfall.
	Unbilled money.Amount
	Partial  bool // Some unbilled usage has not been counted.
}

// CurrentSpan returns the span whose progress is shown: the one in progress, or else the first or the last.
func (c Commitment) CurrentSpan(b *book.Book, now time.Time) Span {
	if c.endsBy(now) {
		now = c.EndsAt.Add(-billing.Precision)
	}
	return c.SpanAt(b, now)
}

// AddEstimate counts the span's part of an account's unbilled usage.
func (p *Progress) AddEstimate(e explore.Estimate) {
	p.Partial = e.Deferred || e.Partial
	for _, pending := range e.Pending {
		if pending.Product == p.Product && p.Contains(pending.Period.Start) {
			p.Unbilled += pending.Total - pending.Tax
		}
	}
}

// Used is the billed and the unbilled usage together.
func (p Progress) Used() money.Amount { return p.Billed + p.Unbilled }

// Remaining is the shortfall if nothing more is used.
func (p Progress) Remaining() money.Amount { return max(p.Amount-p.Used(), 0) }
