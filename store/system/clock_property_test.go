package system_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

var meteringSeeds = flag.Uint64("metering-seeds", 3, "how many lives the metering property is tried on, in each database")

func TestEveryAcceptedEventIsBilledInExactlyOnePeriodWhateverTheClockDid(t *testing.T) {
	for seed := range *meteringSeeds {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			folder := t.TempDir()
			Each(t, "", func(t *testing.T, s *Shop) {
				l := newClockSimulation(s, seed, folder)
				for range 160 {
					l.step()
				}
				l.finish()
				l.check()
				if t.Failed() {
					t.Log(strings.Join(l.log, "\n"))
				}
			})
		})
	}
}

// clockSimulation sends usage for several accounts while the clock misbehaves. It keeps its own list of what was
// accepted, and of the prices, and works out each day's bill from those alone.
type clockSimulation struct {
	*machine
	random   *rand.Rand
	folder   string
	started  map[billing.ResourceID]time.Time
	owner    map[billing.ResourceID]billing.AccountID
	accepted []acceptedEvent
	prices   []datedPrice // In the order of publishing.
	latest   time.Time    // The furthest that any clock or event has been.
	log      []string
}

type acceptedEvent struct {
	metering.IncomingEvent
	countsAt time.Time
	units    int64
}

type datedPrice struct {
	from  time.Time
	price int64
}

var meteredAccounts = []billing.AccountID{"a", "b", "c"}

func newClockSimulation(s *Shop, seed uint64, folder string) *clockSimulation {
	l := &clockSimulation{
		machine: newMachine(s), random: rand.New(rand.NewPCG(seed, 0)), folder: folder,
		started: map[billing.ResourceID]time.Time{}, owner: map[billing.ResourceID]billing.AccountID{},
	}
	l.publish()
	for _, id := range meteredAccounts {
		s.Customer(id, "USD", "100000000")
		l.create(id)
	}
	return l
}

func (l *clockSimulation) logStep(format string, args ...any) {
	l.log = append(l.log, fmt.Sprintf("%s%+.1fh ", Local(l.now), l.skew.Hours())+fmt.Sprintf(format, args...))
}

func (l *clockSimulation) between(least, most time.Duration) time.Duration {
	return (least + time.Duration(l.random.Int64N(int64(most-least)))).Truncate(time.Second)
}

func (l *clockSimulation) anyResource() billing.ResourceID {
	newest := len(l.owner) - 1
	return billing.ResourceID(fmt.Sprint("r", max(newest-l.random.IntN(6), 0)))
}

func (l *clockSimulation) step() {
	switch roll := l.random.IntN(100); {
	case roll < 45:
		l.send()
	case roll < 48:
		l.resend()
	case roll < 62:
		l.pass(l.between(0, 20*time.Hour))
	case roll < 66: // To where an event can be dated in the next period.
		l.pass(time.Unix((shanghaiDay(l.Now())+1)*86400-shanghaiOffset, 0).Sub(l.Now()) - l.between(0, 30*time.Minute))
	case roll < 69:
		l.logStep("an outage")
		l.restart(l.between(0, 6*OneDay))
	case roll < 74: // Some of these are followed, and some are jumps.
		l.setSkew(l.between(-2*OneDay, 3*OneDay))
	case roll < 76:
		l.logStep("a restart under a fast clock")
		l.skew = l.between(OneDay, 4*OneDay)
		l.restart(0)
	case roll < 83:
		l.setSkew(0)
	case roll < 85:
		l.confirm()
	case roll < 89:
		l.create(meteredAccounts[l.random.IntN(len(meteredAccounts))])
	case roll < 93:
		id := l.anyResource()
		l.logStep("release %s", id)
		Must(l.Store.ReleaseResource(l.Ctx, id))
	case roll < 96:
		l.publish()
	default:
		l.logStep("archive")
		// A real retention is longer than these clocks are fast, so it never closes the present.
		Must(l.Store.Archive(l.Ctx, metering.Retention{Folder: l.folder, After: 2*OneDay + max(l.Now().Sub(l.now), 0)}))
	}
	l.latest = slices.MaxFunc([]time.Time{l.latest, l.now, l.now.Add(l.skew), l.Now()}, time.Time.Compare)
}

func (l *clockSimulation) confirm() {
	l.logStep("confirm")
	l.OK(l.Store.ConfirmClock(l.Ctx, l.now.Add(l.skew)))
	l.pass(0)
}

func (l *clockSimulation) create(account billing.AccountID) {
	id := billing.ResourceID(fmt.Sprint("r", len(l.owner)))
	l.logStep("create %s for %s", id, account)
	r := Must(l.Store.CreateResource(l.Ctx, accounting.NewResource{ID: id, Account: account, Product: "plain"}))
	l.owner[id], l.started[id] = account, r.CreatedAt
}

// publish changes the price of work. Levels are free, and are only counted.
func (l *clockSimulation) publish() {
	price := int64(len(l.prices) + 1)
	b := Plain("units, price: 1", fmt.Sprint("units, price: ", price), "size, price: 1", "size, price: 0")
	e := Must(l.Store.Publish(l.Ctx, b, time.Time{}))
	l.logStep("price %d from %s", price, Local(e.EffectiveAt))
	l.prices = append(l.prices, datedPrice{e.EffectiveAt, price})
}

func (l *clockSimulation) send() {
	id := l.anyResource()
	e := acceptedEvent{units: 1 + l.random.Int64N(1000)}
	started := l.started[id]
	switch l.random.IntN(6) {
	case 0: // Left to the clock.
	case 1:
		e.countsAt = l.now
	case 2:
		e.countsAt = l.now.Add(l.skew)
	case 3:
		e.countsAt = l.Now().Add(l.between(30*time.Minute, time.Hour))
	case 4:
		e.countsAt = l.now.Add(-l.between(0, 4*OneDay))
	case 5:
		e.countsAt = started.Add(-l.between(0, 6*time.Minute))
	}
	kind, data := billing.EventType("work"), fmt.Sprintf(`{"units": %d}`, e.units)
	switch roll := l.random.IntN(6); {
	case roll == 0:
		kind, data, e.units = "disk", `{"size": 1}`, 0
	case roll < 3: // A task that may outlive its resource.
		data = fmt.Sprintf(`{"units": %d, "started": "2026-01-01"}`, e.units)
	}
	e.IncomingEvent = l.Event(id, kind, "", data)
	e.Time = e.countsAt
	outcome := Must(l.Store.Ingest(l.Ctx, []metering.IncomingEvent{e.IncomingEvent}))[0]
	l.logStep("%s of %s at %s, %s: %v", e.ID, id, Local(outcome.Time), data, outcome.Err)
	if outcome.Err != nil {
		return
	}
	if e.Time.IsZero() {
		e.countsAt = outcome.Time
	} else if e.Time.Before(started) {
		e.countsAt = started
	}
	l.accepted = append(l.accepted, e)
}

func (l *clockSimulation) resend() {
	if len(l.accepted) > 0 {
		e := l.accepted[l.random.IntN(len(l.accepted))]
		l.Want(string(e.ID)+" again", Ingest(l.Shop, e.IncomingEvent), "[duplicate]")
	}
}

// finish puts the clock right, and lets every period close.
func (l *clockSimulation) finish() {
	l.setSkew(0)
	l.confirm()
	l.pass(l.latest.Sub(l.now) + 2*OneDay)
	l.pass(time.Hour)
}

const shanghaiOffset = 8 * 3600

func shanghaiDay(t time.Time) int64 { return (t.Unix() + shanghaiOffset) / 86400 }

// priceOn is that of the last version to be published which had begun by a day.
func (l *clockSimulation) priceOn(day int64) (price int64) {
	for i, p := range l.prices {
		if i == 0 || shanghaiDay(p.from) <= day {
			price = p.price
		}
	}
	return price
}

func (l *clockSimulation) check() {
	type total struct{ millionths, events int64 }
	key := func(account billing.AccountID, t time.Time) string { return fmt.Sprint(account, " on ", Local(t)[:5]) }
	want, got := map[string]total{}, map[string]total{}
	for _, e := range l.accepted {
		k := key(l.owner[e.Subject], e.countsAt)
		if e.units > 0 { // A day with nothing but levels of a released resource has no bill.
			want[k] = total{
				millionths: want[k].millionths + e.units*l.priceOn(shanghaiDay(e.countsAt))*1_000_000,
				events:     want[k].events + 1,
			}
		}
	}
	for _, account := range meteredAccounts {
		for _, b := range l.Bills(account) {
			k := key(account, b.Period.Start)
			sum := total{millionths: got[k].millionths + int64(b.Total)}
			for _, r := range b.Statement.Resources { // A period's last bill has all its records.
				sum.events += r.Records["work"]
			}
			got[k] = sum
		}
	}
	maps.DeleteFunc(got, func(_ string, t total) bool { return t == total{} })
	days := maps.Clone(got)
	maps.Copy(days, want)
	for _, day := range slices.Sorted(maps.Keys(days)) {
		l.Want("millionths and events of "+day, got[day], fmt.Sprint(want[day]))
	}
	if len(l.accepted) < 20 {
		l.T.Errorf("only %d events were accepted", len(l.accepted))
	}
}
