package importer_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing/book"
	"meterbook/jobs/importer"
	. "meterbook/store/storetest"
)

func TestMain(m *testing.M) { Main(m) }

// A call costs 1, and a resource 10 a day.
const priceBook = `{product: p, name: P, currency: USD, timezone: UTC, cycle: day, events: {call: {}},
  meters: {calls: {event: call, aggregate: count}, alive: {aggregate: resources}},
  charges: {calls: {quantity: calls, price: 1}, rent: {quantity: alive, price: 10}}, plans: {payg: {charges: [calls, rent]}}}`

// each runs a test at noon on 2 April, with a resource old that has lived since 1 April.
func each(t *testing.T, test func(*testing.T, *Shop)) {
	Each(t, "2026-04-01T00:00:00Z", func(t *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(priceBook))), time.Time{}))
		s.Customer("acme", "USD", "10000")
		s.Resource("old", "acme", "p", "")
		s.Advance("2026-04-02T12:00:00Z")
		test(t, s)
	})
}

func run(ctx context.Context, s *Shop, rows string, r importer.Request) (importer.Result, error) {
	file := strings.NewReader("id,time,subject,type\n" + rows)
	r.Product, r.Account = "p", "acme"
	return importer.Run(ctx, s.Store, file, file.Size(), r)
}

func TestAPreviewSaysWhatTheImportThenDoes(t *testing.T) {
	const rows = "1,2026-04-01,old,call\n2,2026-04-01,nobody knows?,shout\n3,2026-04-01,new,call\n1,2026-04-01,old,call\n4,2027-01-01,old,call\n"
	each(t, func(t *testing.T, s *Shop) {
		want := func(r importer.Request, committed bool) {
			t.Helper()
			got := Must(run(s.Ctx, s, rows, r))
			s.Want("rows, stored, duplicates, bad places and created", []any{got.Rows, got.Stored, got.Duplicates,
				got.Refused.First[0].Place, got.Refused.First[1].Place, got.Created}, "[5 2 1 line 3 line 6 [new]]")
			// Two calls and the new resource's rent: the old one's is billed anyway.
			s.Want("committed and cost", []any{got.Committed, got.CostKnown, got.Cost}, fmt.Sprint([]any{committed, true, 12}))
		}
		s.Unchanged(func() {
			want(importer.Request{}, false)
			want(importer.Request{DryRun: true, SkipBad: true}, false)
		})
		want(importer.Request{SkipBad: true}, true)
		s.Advance("2026-04-02T18:00:00Z")
		s.WantBalance("acme", "9978")
	})
}

func TestAnInterruptedImportCountsEachRowOnce(t *testing.T) {
	var rows strings.Builder
	for i := range 1200 {
		fmt.Fprintf(&rows, "%d,2026-04-01,old,call\n", i)
	}
	each(t, func(t *testing.T, s *Shop) {
		ctx, interrupt := context.WithCancel(s.Ctx)
		defer interrupt()
		if _, err := run(ctx, s, rows.String(), importer.Request{Progress: func(stage importer.Stage, _ int) {
			if stage == importer.Storing {
				interrupt()
			}
		}}); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
		again := Must(run(s.Ctx, s, rows.String(), importer.Request{}))
		s.Want("duplicates, stored and cost", []any{again.Duplicates, again.Stored, again.Cost}, "[1000 200 200]")
		s.Advance("2026-04-02T18:00:00Z")
		s.Want("bills", s.Totals("acme"), "10 1200*")
	})
}

func TestAnOldLevelAndANewResourceAreEstimatedUpToThePresent(t *testing.T) {
	const storage = `{product: p, name: P, currency: USD, timezone: UTC, cycle: day, events: {disk: {gb: number}},
	  meters: {gb: {event: disk, aggregate: peak, value: gb}, alive: {aggregate: resources}},
	  charges: {disk: {quantity: gb, price: %d}, rent: {quantity: alive, price: %d}}}`
	Each(t, "2026-04-10T12:00:00Z", func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Must(book.Load(fmt.Appendf(nil, storage, 1, 0))), time.Time{}))
		s.Customer("acme", "USD", "10000")
		estimateAndBill := func(rows, cost, balance string) {
			file := strings.NewReader("id,time,subject,type,gb\n" + rows)
			got := Must(importer.Run(s.Ctx, s.Store, file, file.Size(), importer.Request{Product: "p", Account: "acme"}))
			s.Want("the estimate", got.Cost, cost)
			s.OK(s.Work(s.Ctx))
			s.WantBalance("acme", balance)
		}
		estimateAndBill("1,2025-12-26,a,disk,10\n", "1050", "8950") // 105 days ago.
		Must(s.Store.Publish(s.Ctx, Must(book.Load(fmt.Appendf(nil, storage, 2, 100))), time.Time{}))
		Must(s.Store.ReleaseResource(s.Ctx, "a"))
		s.Advance("2026-04-14T12:00:00Z")
		// b has 2 days at 10 and 3 at 120, and c has a day at 102. The last day of a has cost 10.
		estimateAndBill("2,2026-04-09,b,disk,10\n3,2026-04-13,c,disk,1\n", "482", "8458")
	})
}

func TestAnEstimateIsRoughIfItsBillsDependOnTheirMonth(t *testing.T) {
	each(t, func(_ *testing.T, s *Shop) {
		monthly := strings.Replace(priceBook, "quantity: calls,", "quantity: calls, accumulate: true, free: 1,", 1)
		Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(monthly))), time.Time{}))
		s.Skip("2026-04-05T12:00:00Z")
		for rows, want := range map[string]string{
			"1,2026-04-01,old,call\n":                        "[1 false]",
			"2,2026-04-03,old,call\n3,2026-04-04,old,call\n": "[1 true]",
		} {
			got := Must(run(s.Ctx, s, rows, importer.Request{}))
			s.Want("the cost, and whether it is rough", []any{got.Cost, got.CostIsRough}, want)
		}
	})
}
