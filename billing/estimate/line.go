package estimate

import (
	"errors"
	"slices"
	"strings"

	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/rating"
)

// Line is a line of one period's bill, or what a charge comes to in one billing month.
type Line struct {
	rating.Line
	Times      int64 // The number of resources, or 1 for an account-wide line.
	NeedsQuote bool  // Its quantity is over the charge's quote_above.
}

// Total returns the line's amount for all the resources.
func (l Line) Total() exact.Number { return l.Amount.Number().Mul(exact.Int(l.Times)) }

// pricer prices some usage on one plan.
type pricer struct {
	usage
	book   *book.Book
	plan   *book.Plan
	bought int64 // The units of a prepaid plan.
}

// isMonthly reports whether a charge is priced on a whole month's usage. Fees add up to the same however the events
// are spread, so a month's need not be divided among its periods.
func (p pricer) isMonthly(c *book.Charge) bool {
	return c.Accumulate || c.Fee != nil && c.Minimum == nil && c.Maximum == nil && p.book.CountsByMonth()
}

// lines prices either the plan's monthly charges or its others, on the usage of some periods.
func (p pricer) lines(monthly bool, periods int64) (lines []Line, err error) {
	for _, c := range p.book.Charges {
		if !p.plan.Has(c) || p.resources == 0 || p.isMonthly(c) != monthly {
			continue
		}
		for _, priced := range p.pricesOf(c) {
			line, err := p.highestLine(priced, periods)
			if err != nil {
				return nil, err
			}
			if line.Working != nil {
				lines = append(lines, line)
			}
		}
	}
	return lines, nil
}

// highestLine prices a charge on the usage of some periods. A running amount that falls is not refunded, so for a
// formula that allows that, it takes the highest at the end of any day.
func (p pricer) highestLine(c *book.Charge, periods int64) (Line, error) {
	highest, err := p.line(c, periods)
	if !c.Accumulate || c.Factor == nil && !strings.ContainsAny(c.Quantity.Source, "-?") {
		return highest, err
	}
	day := max(1, p.book.Cycle.InMonth()/calendar.Day.InMonth())
	for soFar := day; soFar < periods && err == nil; soFar += day {
		var line Line
		if line, err = p.line(c, soFar); line.Amount > highest.Amount {
			highest = line
		}
	}
	return highest, err
}

func (p pricer) line(c *book.Charge, periods int64) (Line, error) {
	readings := p.readingsFor(p.book, c, periods)
	rated, err := rating.PriceIncluding(p.book, c, p.region, readings, p.included(c, periods))
	idle := !slices.ContainsFunc(readings, func(r rating.Reading) bool {
		return p.book.Meter(r.Meter).Event != nil && !r.Value.IsZero()
	})
	if idle && errors.Is(err, exact.ErrDivisionByZero) {
		return Line{}, nil // A bill has no line for a ratio of meters without events.
	}
	line := Line{Line: rated, Times: p.resources, NeedsQuote: c.NeedsQuote(rated.Quantity)}
	if c.AccountWide {
		line.Times = 1
	}
	return line, err
}

// included returns how much of a charge the plan includes in one of its lines.
func (p pricer) included(c *book.Charge, periods int64) exact.Number {
	pooled := exact.Int(1)
	if c.AccountWide {
		pooled = exact.Int(p.resources)
	}
	switch a := p.plan.Allowance(c.ID); {
	case a == nil:
		return exact.Number{}
	case a.Formula != nil:
		// As on a bill, a formula that fails includes nothing.
		own, _ := rating.Price(p.book, a.Formula, p.region, p.readingsFor(p.book, a.Formula, periods))
		return own.Quantity.Mul(pooled)
	case p.plan.Prepaid != nil:
		return a.Amount.Mul(exact.Int(p.bought))
	default:
		return a.Amount.Mul(p.presence).Mul(pooled)
	}
}
