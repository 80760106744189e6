package accounting_test

import (
	"fmt"
	"testing"

	. "meterbook/store/storetest"
)

func TestACappedMonthIsOneLineOfItsInvoice(t *testing.T) {
	eachHourly(t, ", accumulate: true, maximum: 100", func(s *Shop) {
		s.Resource("a", "acme", "vm", "small")
		s.Skip("2026-04-29T00:00:00Z")
		s.Resource("b", "acme", "vm", "small")
		s.Skip("2026-05-02T00:00:00Z")
		Must(s.Store.ReleaseResource(s.Ctx, "a"))
		Must(s.Store.ReleaseResource(s.Ctx, "b"))
		s.Skip("2026-06-02T00:00:00Z")
		var lines []string
		for _, v := range invoicesOf(s, "acme") {
			for _, l := range v.Lines {
				lines = append(lines, fmt.Sprint(l.Quantity, " at ", l.UnitPrice, " for ", l.Net, " in ", l.Count))
			}
		}
		// In April, a's 492 hours cost 100 and b's 48 cost 48. In May, neither reaches the cap.
		s.Want("the lines", lines, "[540 at 0 for 148 in 21 48 at 1 for 48 in 1]")
	})
}
