package bill

import (
	"time"

	"meterbook/billing/calendar"
)

// Run is an entry of a list of bills: one bill, or one product's hourly bills of a day.
type Run struct {
	Summary       // Of several, their sums and the span of their periods.
	Bills   int64 // How many it stands for.
}

// Join adds a bill to a list of runs. Those from an index on are of the same day.
func Join(runs []Run, day int, s Summary) []Run {
	if s.Period.Length() <= time.Hour {
		for i := day; i < len(runs); i++ {
			if r := &runs[i]; r.Product == s.Product {
				r.Period = calendar.Period{Start: calendar.Earlier(r.Period.Start, s.Period.Start), End: calendar.Later(r.Period.End, s.Period.End)}
				r.Bills, r.Total, r.Tax, r.Unpaid = r.Bills+1, r.Total+s.Total, r.Tax+s.Tax, r.Unpaid+s.Unpaid
				return runs
			}
		}
	}
	return append(runs, Run{Summary: s, Bills: 1})
}
