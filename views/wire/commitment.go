package wire

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/commitment"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

// Commitment is the least that an account pays for a product's usage in a span of months.
type Commitment struct {
	ID        billing.CommitmentID `json:"id"`
	Account   billing.AccountID    `json:"account"`
	Product   billing.ProductID    `json:"product"`
	Amount    money.Amount         `json:"amount" doc:"For each span, after discount and before tax."`
	Currency  money.Currency       `json:"currency"`
	Months    int                  `json:"months" doc:"The length of a span."`
	StartsAt  time.Time            `json:"starts_at"`
	Repeat    bool                 `json:"repeat"`
	EndsAt    *time.Time           `json:"ends_at" doc:"The end of its last span. Null while it repeats without end."`
	Status    commitment.Status    `json:"status" enum:"scheduled,active,ended,cancelled"`
	CreatedAt time.Time            `json:"created_at"`
	Progress  *commitmentProgress  `json:"progress,omitempty" doc:"Of the span in progress, or else the first or the last. Absent if it was cancelled."`
}

type commitmentProgress struct {
	Start     time.Time    `json:"start"`
	End       time.Time    `json:"end"`
	Billed    money.Amount `json:"billed" doc:"The span's bills with their corrections, without tax or shortfall."`
	Unbilled  money.Amount `json:"unbilled" doc:"An estimate of the usage that awaits its bill."`
	Remaining money.Amount `json:"remaining" doc:"The shortfall if nothing more is used."`
}

// NewCommitment converts a commitment with its progress, in the price book's time zone.
func NewCommitment(p commitment.Progress, books *catalog.Catalog, now time.Time) Commitment {
	e := books.Latest(p.Product)
	c := Commitment{
		ID: p.ID, Account: p.Account, Product: p.Product, Amount: p.Amount, Currency: e.Currency, Months: p.Months,
		StartsAt: p.StartsAt.In(e.Zone), Repeat: p.Repeat, EndsAt: optionalTime(p.EndsAt, e.Zone), Status: p.Status(now),
		CreatedAt: p.CreatedAt.UTC(),
	}
	if p.InForce() {
		c.Progress = &commitmentProgress{p.Start.In(e.Zone), p.End.In(e.Zone), p.Billed, p.Unbilled, p.Remaining()}
	}
	return c
}

// shortfall is the arithmetic of a bill's commitment line.
type shortfall struct {
	ID             billing.CommitmentID `json:"id"`
	Start          time.Time            `json:"start"`
	End            time.Time            `json:"end"`
	Amount         money.Amount         `json:"amount" doc:"What was committed for the span."`
	EarlierPeriods money.Amount         `json:"earlier_periods" doc:"What they were billed, after discount and before tax."`
	LastPeriod     money.Amount         `json:"last_period" doc:"The same for this bill's period."`
	Shortfall      money.Amount         `json:"shortfall"`
}

func newShortfall(s *rating.Shortfall, zone *time.Location) *shortfall {
	if s == nil {
		return nil
	}
	return &shortfall{
		s.Commitment, s.Span.Start.In(zone), s.Span.End.In(zone), s.Committed, s.EarlierPeriods, s.LastPeriod, s.Amount(),
	}
}
