package live_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/explore"
	"meterbook/billing/rating"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

const everyMeter = `
product: p
name: P
currency: USD
timezone: UTC
rounding: {places: 6}
events: {use: {n: number, kind: text, user: text}}
dimensions: {kind: {a: {rates: {r: 1}}, "*": {rates: {r: 3}}}}
meters:
  total: {event: use, aggregate: sum, value: n}
  top: {event: use, aggregate: max, value: n}
  mean: {event: use, aggregate: mean, value: n / 7}
  last: {event: use, aggregate: latest, value: n}
  peak: {event: use, aggregate: peak, value: n}
  held: {event: use, aggregate: time_weighted, value: n}
  users: {event: use, aggregate: unique, of: [user]}
  p90: {event: use, aggregate: percentile, percent: 90, value: n}
  hours: {aggregate: hours}
charges:
  total: {quantity: total, by: kind, price: r, per: 1000, accumulate: true, scope: account}
  fees: {quantity: total, each: {percent: 0.001, minimum: 0.002}}
  mixed: {quantity: top + mean + last + p90 + users + hours, price: 0.01}
  peak: {quantity: peak, price: 0.01}
  held: {quantity: held, by: kind, price: r}
plans:
  all: {charges: [total, fees, mixed, peak, held], included: {mixed: total / 9999}, credit: {amount: 3}}
  some: {charges: [total, held]}
`

// world drives two servers on one database, and remembers every event that is not voided.
type world struct {
	*testing.T
	random  *rand.Rand
	servers []*Shop
	events  []billing.Event
}

var worldResources = []billing.ResourceID{"one", "two"}

func (w *world) server() *Shop { return w.servers[w.random.IntN(len(w.servers))] }

// send reports events from the last minutes, the last days or the next minutes.
func (w *world) send(count int) {
	s := w.server()
	now, start := s.Now(), Time("2026-04-01T00:00:00Z")
	spread := []time.Duration{time.Hour, time.Hour, now.Sub(start), -time.Minute}[w.random.IntN(4)]
	subject := worldResources[w.random.IntN(5)/4]
	var batch []metering.IncomingEvent
	for range count {
		at := now.Add(-spread / 1000 * time.Duration(w.random.IntN(1000))).Truncate(time.Second)
		e := w.servers[0].Event(subject, "use", at.Format(time.RFC3339), fmt.Sprintf(`{"n": %d, "kind": "%c", "user": "u%d"}`,
			w.random.IntN(500), 'a'+w.random.IntN(3), w.random.IntN(900)))
		batch = append(batch, e)
		w.events = append(w.events, e.Event)
	}
	for _, outcome := range Must(s.Store.Ingest(s.Ctx, batch)) {
		s.OK(outcome.Err)
	}
}

func (w *world) act() {
	switch s := w.server(); w.random.IntN(10) {
	case 0:
		i := w.random.IntN(len(w.events))
		s.OK(s.Store.VoidEvent(s.Ctx, w.events[i].Source, w.events[i].ID, "a mistake"))
		w.events = slices.Delete(w.events, i, i+1)
	case 1:
		Must(s.Store.ChangeResource(s.Ctx, "one", []billing.PlanID{"all", "some"}[w.random.IntN(2)], nil))
	case 2, 3:
		s.Advance(s.Now().Add(time.Duration(w.random.IntN(1500)) * time.Minute).Format(time.RFC3339))
	case 4: // A crash loses what was only in memory.
		w.servers[1] = Open(w.T, s.Location, "2026-04-01T00:00:00Z")
		w.servers[1].Tampered = true
	default:
		w.send([]int{1, 3, 70, 300}[w.random.IntN(4)])
	}
}

// fromRawEvents prices the month so far with no checkpoint.
func (w *world) fromRawEvents(b *book.Book) rating.Statement {
	s := w.servers[0]
	sheet := rating.Open(b, b.Period(s.Now()))
	sheet.StopAt(s.Now())
	var resources []rating.Resource
	for _, id := range worldResources {
		resources = append(resources, rating.Resource{ID: id, History: Must(s.Store.ResourceHistory(s.Ctx, id))})
	}
	for _, e := range w.events {
		sheet.Add(resources[slices.Index(worldResources, e.Subject)], Must(rating.Read(b, e)))
	}
	return Must(sheet.Close(resources, billing.AccountRates{}))
}

func TestRunningTotalsEqualRatingFromTheRawEvents(t *testing.T) {
	Each(t, "2026-04-01T00:00:00Z", func(t *testing.T, s *Shop) {
		b := Must(book.Load([]byte(everyMeter)))
		Must(s.Store.Publish(s.Ctx, b, time.Time{}))
		s.Customer("acme", "USD", "0")
		for _, id := range worldResources {
			s.Resource(id, "acme", "p", "")
		}
		s.Advance("2026-04-02T12:00:00Z")
		w := &world{T: t, random: rand.New(rand.NewPCG(*seed, 0)), servers: []*Shop{s, s}}
		w.send(1100)
		for step := range 20 {
			w.act()
			got := Must(w.server().Store.AccountUsage(s.Ctx, "acme", explore.Thorough)).Pending[0].Statement
			if changes := rating.Difference(w.fromRawEvents(b), got); len(changes) > 0 {
				t.Fatalf("step %d: the running totals differ by %v", step, changes)
			}
		}
		// Settlement starts from the checkpoints too, and the bills are verified from the events.
		s.Advance("2026-05-02T00:00:00Z")
		late := s.Event("one", "use", "2026-04-30T23:00:00Z", `{"n": 900, "kind": "a", "user": "late"}`)
		s.OK(Must(s.Store.Ingest(s.Ctx, []metering.IncomingEvent{late}))[0].Err)
		s.Advance("2026-05-02T01:00:00Z")
		s.Want("the number of bills", len(s.Bills("acme")), "2")
	})
}
