package demo

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync"
	"time"

	"meterbook/billing"
	"meterbook/store"
	"meterbook/store/accounting"
	"meterbook/store/metering"
)

const source = "demo"

// pattern is one kind of a resource's usage. story.yaml explains its fields.
type pattern struct {
	Type          billing.EventType
	From, To      int
	Times, Chance int
	Data          map[string]field
}

type field struct {
	Values             []string
	Least, Most, Grows int64
}

// traffic simulates the operator's service, which reports usage for the resources that it serves.
type traffic struct {
	mu       sync.Mutex
	store    *store.Store
	start    time.Time // A midnight.
	sent     int       // Hours since then.
	patterns map[billing.ResourceID][]pattern
}

func (t *traffic) hour(n int) time.Time { return t.start.Add(time.Duration(n) * time.Hour) }

func (t *traffic) send(ctx context.Context) (done store.Done, err error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	status, err := t.store.Status(ctx)
	if err != nil || t.hour(t.sent+1).After(status.Now) {
		return done, err
	}
	live, err := t.store.Resources(ctx, accounting.ResourceFilter{Live: true}, billing.Paging{Limit: billing.MaxPageSize})
	var events []metering.IncomingEvent
	for ; err == nil && !t.hour(t.sent+1).After(status.Now); t.sent++ {
		for _, r := range live.Items {
			if len(r.Causes()) == 0 && !r.CreatedAt.After(t.hour(t.sent)) {
				events = append(events, t.usage(r, t.sent)...)
			}
		}
	}
	if len(events) == 0 {
		return done, err
	}
	done.Count = len(events)
	return done, t.ingest(ctx, events)
}

// maxBurst ends a burst for a resource that nothing would stop.
const maxBurst = 100

// exhaust sends events for as long as a resource is served, as a service does that asks before each piece of work.
func (t *traffic) exhaust(ctx context.Context, id billing.ResourceID, p pattern, now time.Time) error {
	random := randomFor(id, -1)
	for range maxBurst {
		if r, err := t.store.Resource(ctx, id); err != nil || len(r.Causes()) > 0 {
			return err
		}
		if err := t.ingest(ctx, []metering.IncomingEvent{p.event(random, id, now, 0)}); err != nil {
			return err
		}
	}
	return fmt.Errorf("%s is still served after %d events", id, maxBurst)
}

// ingest stores events. A refused one is not an error: a visitor may have changed a price book, and the console lists
// it.
func (t *traffic) ingest(ctx context.Context, events []metering.IncomingEvent) error {
	_, err := t.store.Ingest(ctx, events)
	return err
}

// randomFor gives the same numbers in every run, so the demo always ends the same way.
func randomFor(id billing.ResourceID, hour int) *rand.Rand {
	seed := fnv.New64a()
	_, _ = seed.Write([]byte(id)) // A hash never fails.
	return rand.New(rand.NewPCG(seed.Sum64(), uint64(hour)))
}

// usage generates a resource's events for one hour.
func (t *traffic) usage(r billing.Resource, hour int) (events []metering.IncomingEvent) {
	random := randomFor(r.ID, hour)
	for _, p := range t.patterns[r.ID] {
		times := cmp.Or(p.Times, 1)
		for i := 0; i < times && hour%24 >= p.From && hour%24 < cmp.Or(p.To, 24); i++ {
			if random.IntN(100) >= cmp.Or(p.Chance, 100) {
				continue
			}
			slot := time.Hour / time.Duration(times)
			at := t.hour(hour).Add(slot*time.Duration(i) + time.Duration(random.Int64N(int64(slot)))).Truncate(time.Second)
			events = append(events, p.event(random, r.ID, at, at.Sub(r.CreatedAt)))
		}
	}
	return events
}

// event generates one event of a resource that has a certain age.
func (p pattern) event(random *rand.Rand, id billing.ResourceID, at time.Time, age time.Duration) metering.IncomingEvent {
	e := billing.Event{
		Source: source, ID: billing.EventID(fmt.Sprintf("%016x", random.Uint64())), Type: p.Type,
		Subject: id, Time: at, Data: billing.Data{},
	}
	for _, name := range slices.Sorted(maps.Keys(p.Data)) {
		e.Data[name] = billing.Datum{Text: p.Data[name].pick(random, age)}
	}
	return metering.IncomingEvent{Event: e}
}

func (f field) pick(random *rand.Rand, age time.Duration) string {
	if len(f.Values) > 0 {
		return f.Values[random.IntN(len(f.Values))]
	}
	return strconv.FormatInt(f.Least+random.Int64N(f.Most-f.Least+1)+f.Grows*int64(age/time.Hour), 10)
}
