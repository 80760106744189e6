package reports_test

import (
	"testing"

	"meterbook/billing/book"
	"meterbook/billing/explore"
	. "meterbook/store/storetest"
)

// Free takes one collection. Cheap would save by sharing the unit of P10, but not once costly has left it.
func TestAdviceHasNoMovesThatDefeatEachOther(t *testing.T) {
	t.Parallel()
	s := SQLite(t, "2026-04-01T00:00:00Z")
	s.Publish("azure-scheduler")
	s.Customer("acme", "USD", "1000")
	s.Resource("cheap", "acme", "azure-scheduler", "standard")
	s.Resource("costly", "acme", "azure-scheduler", "p10")
	s.Skip("2026-05-03T00:00:00Z")
	best, _ := Must(s.Store.Advice(s.Ctx, "acme", "azure-scheduler",
		explore.Quick)).Best(Must(book.Sample("azure-scheduler")))
	s.Want("moves", len(best), "1")
	s.Want("the move", []any{best[0].Resources, best[0].To.ID}, "[[costly] free]")
}
