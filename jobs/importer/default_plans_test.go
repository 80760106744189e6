package importer_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing/book"
	"meterbook/jobs/importer"
	. "meterbook/store/storetest"
)

func TestACreatedResourceFollowsEachVersionsDefaultPlan(t *testing.T) {
	const text = `{product: p, name: P, currency: USD, timezone: UTC, cycle: day, events: {call: {}},
	  meters: {calls: {event: call, aggregate: count}, alive: {aggregate: resources}},
	  charges: {calls: {quantity: calls, price: 1}, dear: {quantity: calls, price: 100}, rent: {quantity: alive, price: 10}},
	  regions: {%s}, plans: {%s}}`
	const flex = "flex: {charges: [dear, rent]}"
	for name, plans := range map[string]string{
		"closed":  flex + ", payg: {charges: [calls], closed: true}",
		"removed": flex + ", other: {charges: [calls]}",
	} {
		t.Run(name, func(t *testing.T) {
			Each(t, "2026-04-01T00:00:00Z", func(_ *testing.T, s *Shop) {
				publish := func(regions, plans string, from time.Time) {
					Must(s.Store.Publish(s.Ctx, Must(book.Load(fmt.Appendf(nil, text, regions, plans))), from))
				}
				publish("a: {name: A}, b: {name: B}", "payg: {charges: [calls]}, other: {charges: [dear, rent]}", time.Time{})
				publish("c: {name: C}, b: {name: B}", plans, Time("2026-04-11T00:00:00Z"))
				s.Customer("acme", "USD", "1000")
				s.Advance("2026-04-20T12:00:00Z")

				got := Must(run(s.Ctx, s, "1,2026-04-15,new,call\n2,2026-04-05,new,call\n", importer.Request{}))
				r := Must(s.Store.Resource(s.Ctx, "new")).Resource
				s.Want("plan and region", fmt.Sprint(r.Plan, " ", r.Region), "flex b")
				s.Want("the estimate", got.Cost, "191") // A call at 1, one at 100, and rent from 11 to 19 April.
				s.OK(s.Work(s.Ctx))
				s.WantBalance("acme", "809")
			})
		})
	}
}
