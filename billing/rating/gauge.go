package rating

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

// Gauge is how much has been used of a quota, or of a quantity or credit that the plans include.
type Gauge struct {
	Plan  billing.PlanID // Plan and Meter are set for a quota.
	Meter billing.MeterID
	// Charge is set for an included quantity, and so is Resource unless the charge pools the account's. For the
	// plans' credit it is book.CreditLine, and the figures are money.
	Charge   billing.ChargeID
	Resource billing.ResourceID

	Used    exact.Number
	Limit   exact.Number    // With the charge's free quantity.
	Bought  exact.Number    // The part of the limit that comes from subscriptions.
	Span    calendar.Period // The billing month, or else the period, at whose end it resets.
	Monthly bool
}

// IsQuota reports whether the gauge is for a quota.
func (g Gauge) IsQuota() bool { return g.Meter != "" }

// IsPassed reports whether more than the limit has been used.
func (g Gauge) IsPassed() bool { return g.Used.Cmp(g.Limit) > 0 }

// IndexIn returns where a list has the gauge of the same quota, or -1.
func (g Gauge) IndexIn(quotas []Gauge) int {
	return slices.IndexFunc(quotas, func(q Gauge) bool { return q.Plan == g.Plan && q.Meter == g.Meter })
}

// IsCredit reports whether the gauge is for the plans' credit.
func (g Gauge) IsCredit() bool { return g.Charge == book.CreditLine }

// Reached reports whether at least some percentage of the limit has been used.
func (g Gauge) Reached(percent int64) bool {
	return g.Used.Cmp(g.Limit.Percent(exact.Int(percent))) >= 0
}

// Blocks reports whether the gauge is for a quota that has been reached.
func (g Gauge) Blocks() bool { return g.IsQuota() && g.Reached(100) }

// StopAt makes the sheet price its period as if it ended at a time: levels and resources count only until then. Its
// statement then has the gauges as they stand at that time.
func (s *Sheet) StopAt(now time.Time) { s.until = now }

// stopped cuts a span off where the sheet stops.
func (s *Sheet) stopped(span calendar.Period, after time.Duration) calendar.Period {
	if s.until.IsZero() {
		return span
	}
	return span.Overlap(calendar.Period{Start: span.Start, End: s.until.Add(after)})
}

// gauge records a gauge of a month's part, or for nil of the period, unless the sheet stops outside that.
func (c *closing) gauge(m *monthPart, gauge Gauge) {
	span := c.period
	gauge.Span = c.period
	if m != nil {
		span = m.span
		gauge.Span = m.month.Period
		gauge.Monthly = true
	}
	if c.until.IsZero() || span.Contains(c.until) {
		c.gauges = append(c.gauges, gauge)
	}
}

func (c *closing) gaugeQuota(g *group, readings []Reading) {
	for _, plan := range c.book.Plans {
		for _, q := range plan.Quotas {
			if q.Counter == g.charge {
				c.gauge(g.month, Gauge{Plan: plan.ID, Meter: q.Meter.ID, Used: readings[0].Value, Limit: q.Limit})
			}
		}
	}
}

func (c *closing) gaugeIncluded(g *group, charge *book.Charge, used exact.Number, earned []Earned) {
	if c.until.IsZero() || totalEarned(earned).IsZero() {
		return
	}
	bought := slices.DeleteFunc(slices.Clone(earned), func(e Earned) bool {
		plan := c.book.Plan(e.Plan) // Nil if it was removed during the month.
		return e.Formula != "" || plan == nil || plan.Prepaid == nil
	})
	c.gauge(g.month, Gauge{
		Charge: charge.ID, Resource: g.resource, Used: used,
		Limit: totalEarned(earned).Add(charge.Free), Bought: totalEarned(bought),
	})
}

func (c *closing) gaugeCredit(m *monthPart, credits []MonthlyCredit, taken money.Amount) {
	gauge := Gauge{Charge: book.CreditLine, Used: taken.Number()}
	for _, credit := range credits {
		gauge.Limit = gauge.Limit.Add(credit.Amount.Number())
	}
	if len(credits) > 0 && !c.until.IsZero() {
		c.gauge(m, gauge)
	}
}
