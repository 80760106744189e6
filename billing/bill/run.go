package bill

import (
	"time"

	"meterbook/billing/calendar"
)

// Run is one row in a list of bills: a single bill, or one product's hourly bills of a day.
type Run struct {
	Summary       // For several bills, their totals and the span of their periods.
	Bills   int64 // How many bills the row stands for.
}

// Join adds a bill to a list of runs. An hourly bill is merged into its product's run of the same day. The runs of
// that day start at the index day.
func Join(runs []Run, day int, s Summary) []Run {
	if s.Period.Length() <= time.Hour {
		for i := day; i < len(runs); i++ {
			if r := &runs[i]; r.Product == s.Product {
				r.Period = calendar.Period{
					Start: calendar.Earlier(r.Period.Start, s.Period.Start),
					End:   calendar.Later(r.Period.End, s.Period.End),
				}
				r.Bills++
				r.Total += s.Total
				r.Tax += s.Tax
				r.Unpaid += s.Unpaid
				return runs
			}
		}
	}
	return append(runs, Run{Summary: s, Bills: 1})
}
