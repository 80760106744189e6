package explore

import (
	"math/bits"
	"sort"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
)

// allocationPeriod returns the time over which a period's cost is spread. As in bill.Spend, a month's cost is
// spread over the elapsed time, and a shorter period's counts whole at its midpoint. A day's cost is spread only in
// a chart of hours.
func (r *Report) allocationPeriod(period, elapsed calendar.Period) calendar.Period {
	length := period.Length()
	if length > 48*time.Hour || length > time.Hour && r.Step == calendar.Hour {
		return elapsed
	}
	middle := period.Start.Add(length / 2)
	return calendar.Period{Start: middle, End: middle}
}

// add counts an amount toward a group, spread evenly over a period, which may be an instant. It reports whether any
// of the amount fell in the report's span.
func (r *Report) add(
	product billing.ProductID, g Group, over calendar.Period, amount money.Amount, estimated bool,
) bool {
	before := portion(amount, over, r.previous)
	within := portion(amount, over, r.Span)
	if before == 0 && within == 0 || r.Product != "" && product != r.Product {
		return false
	}
	row := r.rows[g]
	if row == nil {
		row = &Row{Group: g, Billed: make([]money.Amount, len(r.Bars))}
		r.rows[g] = row
	}
	row.Previous += before
	row.Total += within
	bars := row.Billed
	if estimated {
		bars = r.Estimated
		row.Estimated += within
	}
	first := sort.Search(len(r.Bars), func(i int) bool { return r.Bars[i].End.After(over.Start) })
	for i := first; i < len(r.Bars) && !r.Bars[i].Start.After(over.End); i++ {
		bars[i] += portion(amount, over, r.Bars[i])
	}
	return within != 0
}

// portion returns the part of a spread amount that falls in a span. It is a difference of running totals, so the
// portions of adjoining spans add up exactly.
func portion(amount money.Amount, over, in calendar.Period) money.Amount {
	return accrued(amount, over, in.End) - accrued(amount, over, in.Start)
}

// accrued returns how much of an amount that is spread over a period falls before a time.
func accrued(amount money.Amount, over calendar.Period, at time.Time) money.Amount {
	switch {
	case !at.After(over.Start):
		return 0
	case !at.Before(over.End):
		return amount
	case amount < 0:
		return -accrued(-amount, over, at)
	}
	start := over.Start.UnixMicro()
	high, low := bits.Mul64(uint64(amount), uint64(at.UnixMicro()-start))
	share, _ := bits.Div64(high, low, uint64(over.End.UnixMicro()-start))
	return money.Amount(share)
}
