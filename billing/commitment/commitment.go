// Package commitment defines minimum spends, cuts them into spans, and prices a span's shortfall.
package commitment

import (
	"cmp"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
)

// Limits on commitments.
const (
	maxMonths     = 120
	maxYearsAhead = 10
	maxPerAccount = 200
)

// ReasonOverlap refuses a commitment for a time that has one of the same product.
const ReasonOverlap billing.ReasonCode = "commitment_overlaps"

// Commitment is the least that an account pays for a product's usage in a span of months, after discount and before
// tax. Its methods take any version of the product's book, since all have the same periods.
type Commitment struct {
	ID        billing.CommitmentID // Unique within its account.
	Account   billing.AccountID
	Product   billing.ProductID
	Amount    money.Amount // For each span.
	Months    int          // The length of a span.
	StartsAt  time.Time
	Repeat    bool
	EndsAt    time.Time // The end of its last span; zero while it repeats without end.
	CreatedAt time.Time
	// SettledThrough is the end of the latest span that settlement has reached.
	SettledThrough time.Time
}

// Status says whether a commitment is in force.
type Status string

// The states of a commitment.
const (
	Scheduled Status = "scheduled"
	Active    Status = "active"
	Ended     Status = "ended"
	Cancelled Status = "cancelled" // It was ended at its start, and so has no span.
)

// Status returns the commitment's state at a time.
func (c Commitment) Status(now time.Time) Status {
	switch {
	case c.endsBy(c.StartsAt):
		return Cancelled
	case c.endsBy(now):
		return Ended
	case now.Before(c.StartsAt):
		return Scheduled
	}
	return Active
}

func (c Commitment) endsBy(t time.Time) bool { return !c.EndsAt.IsZero() && !c.EndsAt.After(t) }

func (c Commitment) overlaps(other Commitment) bool {
	start := calendar.Later(c.StartsAt, other.StartsAt)
	return c.Product == other.Product && !c.endsBy(start) && !other.endsBy(start)
}

// Checked validates a new commitment against its book and the account's others, and returns it as it is stored.
// It may have started already, so long as its first span has not ended.
func (c Commitment) Checked(b *book.Book, others []Commitment, now time.Time) (Commitment, error) {
	err := cmp.Or(billing.CheckID("id", c.ID), billing.CheckPositive("amount", c.Amount))
	if err != nil {
		return c, err
	}
	c.StartsAt = c.StartsAt.UTC()
	switch rounded, _ := b.Rounding.Round(c.Amount.Number()); {
	case rounded != c.Amount:
		return c, billing.Invalidf("amount", "can have at most %d decimal places", b.Rounding.Places)
	case c.Months < 1 || c.Months > maxMonths:
		return c, billing.Invalidf("months", "must be from 1 to %d", maxMonths)
	case c.StartsAt.IsZero():
		return c, billing.Invalidf("starts_at", "is missing")
	case c.StartsAt.After(now.AddDate(maxYearsAhead, 0, 0)):
		return c, billing.Invalidf("starts_at", "is more than %d years in the future; the current time is %s",
			maxYearsAhead, now.Format(time.RFC3339))
	case !b.Period(c.StartsAt).Start.Equal(c.StartsAt):
		return c, billing.Invalidf("starts_at", "must be the start of a billing period, such as %s",
			b.Period(c.StartsAt).End.Format(time.RFC3339))
	case !c.boundary(b, 1).After(now):
		return c, billing.Invalidf("starts_at", "is so early that the first span has already ended")
	case len(others) >= maxPerAccount:
		return c, billing.Invalidf("", "an account can have at most %d commitments", maxPerAccount)
	}
	c.EndsAt, c.SettledThrough = time.Time{}, time.Time{}
	if !c.Repeat {
		c.EndsAt = c.boundary(b, 1)
	}
	return c, c.checkBeside(others)
}

func (c Commitment) checkBeside(others []Commitment) error {
	if slices.ContainsFunc(others, func(other Commitment) bool { return other.ID == c.ID }) {
		return billing.Refuse(billing.Because(billing.AlreadyExists, "a commitment with the id %q already exists", c.ID).
			About(string(c.ID), "", ""))
	}
	if i := slices.IndexFunc(others, c.overlaps); i >= 0 {
		return billing.Refuse(billing.Because(ReasonOverlap,
			"the commitment %q covers %s for some of that time; end it first, or start after it", others[i].ID, c.Product).
			About(string(others[i].ID), "", ""))
	}
	return nil
}

// EndedAt returns the commitment without the spans from a time on, which must be the start or end of one. The zero time
// keeps the span in progress, and cancels a commitment that has not started. An end never moves later.
func (c Commitment) EndedAt(b *book.Book, at, now time.Time) (Commitment, error) {
	switch {
	case at.IsZero() && now.Before(c.StartsAt):
		at = c.StartsAt
	case at.IsZero():
		at = c.SpanAt(b, now).End
	case !c.SpanAt(b, at).Start.Equal(at):
		return c, billing.Invalidf("ends_at", "must be the start or end of one of the commitment's spans, such as %s",
			c.SpanAt(b, at).End.In(b.Zone).Format(time.RFC3339))
	}
	c.EndsAt = calendar.Soonest(c.EndsAt, at.UTC())
	return c, nil
}

// EndChoices returns the likeliest times to end a commitment at, the latest first: the end and the start of the span
// in progress, and the start of the one before.
func (c Commitment) EndChoices(b *book.Book, now time.Time) []time.Time {
	span := c.SpanAt(b, calendar.Soonest(now, c.EndsAt))
	before := c.SpanAt(b, span.Start.Add(-billing.Precision))
	return slices.DeleteFunc(slices.CompactFunc([]time.Time{span.End, span.Start, before.Start}, time.Time.Equal), c.endsBy)
}
