package simulation

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"meterbook/billing/book"
	. "meterbook/store/storetest"
)

// Among these are clocks that skip midnight, repeat it, move by half an hour, and never move.
var zones = []string{"UTC", "America/New_York", "America/Santiago", "Australia/Lord_Howe", "Asia/Kathmandu", "America/Havana", "Europe/Berlin"}

type dice struct{ *rand.Rand }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

// cents returns from 0.01 up to a whole amount.
func (d dice) cents(most int64) number { return ratio(1+d.Int64N(100*most), 100) }

func (d dice) prices(from instant) prices {
	rate := func() number { return ratio(d.Int64N(30_000), 100_000) }
	return prices{
		from: from, free: d.Int64N(4), minimum: d.cents(1), disk: rate(), rent: d.cents(3),
		work:    []tier{{10, rate(), zero}, {20, rate(), d.cents(2)}, {0, rate(), zero}},
		peak:    []tier{{2, rate(), zero}, {4, rate(), d.cents(1)}, {0, rate(), zero}},
		monthly: map[string]number{"small": d.cents(30), "large": d.cents(60)},
	}
}

func (d dice) product(cycle string, start instant, zone *time.Location) *product {
	unit := day
	if cycle == "hour" {
		unit = 3 * hour
	}
	p := &product{
		cycle: cycle, periods: cutPeriods(cycle, start, zone), versions: []prices{d.prices(0)},
		// A day closes before its month, so the order of their bills is known.
		closeAfter: map[string]span{"hour": pick(d, 0, tick), "day": pick(d, 0, hour), "month": 2 * hour}[cycle],
		places:     pick(d, 2, 3, 4), rounding: pick(d, "up", "down", "half_up", "half_even"),
		attemptAt: pick(d, 0, 2*hour+2*tick, 8*hour), attempts: pick(d, []int{-9, -5, -1}, []int{1, 6, 14}, []int{-27, 0, 2}),
		keepExpired: pick(d, forever, unit/3, 7*unit, 15*unit), suspendAfter: pick(d, forever, 0, unit, 14*unit), keepOverdue: forever,
	}
	if p.suspendAfter != forever {
		p.keepOverdue = pick(d, forever, unit/3, 14*unit)
	}
	return p
}

const bookText = `
product: %[1]s
name: %[1]s
currency: USD
cycle: %[1]s
timezone: %s
close_after: %ds
rounding: {places: %d, mode: %s}
events: {work: {n: number}, disk: {n: number}}
meters:
  done: {event: work, aggregate: sum, value: n}
  held: {event: disk, aggregate: time_weighted, value: n}
  most: {event: disk, aggregate: peak, value: n}
  pairs: {aggregate: resources, block: 2}
charges:
  work: {quantity: done, free: %d, tiers: %s, minimum: %s}
  disk: {quantity: held, price: %s}
  peak: {quantity: most, package: 3, volume: %s}
  rent: {quantity: pairs, scope: account, price: %s}
plans:
  basic: {charges: [work, disk]}
  plus: {charges: [work, disk, peak, rent]}
  small: {charges: [disk], prepaid: {unit: seat, monthly: %s}}
  large: {charges: [peak, rent], prepaid: {unit: seat, monthly: %s}}
renewal: {months: [1, 2, 3], at: "%s", attempts: %s, reminders: [-3]%s}
overdue: {warn_periods: 2%s%s}
`

// publish gives a product's latest prices to the store.
func (l *life) publish(p *product, effective instant) {
	text := l.bookOf(p, p.versions[len(p.versions)-1])
	l.note("publish from %s: %s", stamp(effective), text)
	Must(l.Store.Publish(l.Ctx, Must(book.Load([]byte(text))), timeOf(effective)))
}

// bookOf writes some prices of a product as a book.
func (l *life) bookOf(p *product, v prices) string {
	decimal := func(n number) string { return n.FloatString(5) }
	tiers := func(all []tier) string {
		var texts []string
		for _, t := range all {
			texts = append(texts, fmt.Sprintf("{up_to: %d, price: %s, flat: %s}", t.upTo, decimal(t.price), decimal(t.flat)))
		}
		return "[" + strings.ReplaceAll(strings.Join(texts, ", "), "up_to: 0, ", "") + "]"
	}
	wait := func(key string, length span) string {
		if length == forever {
			return ""
		}
		return fmt.Sprintf(", %s: %dm", key, length/60)
	}
	text := fmt.Sprintf(bookText, p.cycle, l.model.zone, p.closeAfter, p.places, p.rounding,
		v.free, tiers(v.work), decimal(v.minimum), decimal(v.disk), tiers(v.peak), decimal(v.rent), decimal(v.monthly["small"]), decimal(v.monthly["large"]),
		time.Unix(p.attemptAt, 0).UTC().Format("15:04"), strings.ReplaceAll(fmt.Sprint(p.attempts), " ", ", "), wait("release_after", p.keepExpired),
		wait("suspend_after", p.suspendAfter), wait("release_after", p.keepOverdue))
	return p.withTermRules(text, v)
}

func timeOf(t instant) time.Time {
	if t == never {
		return time.Time{}
	}
	return time.Unix(t, 0)
}
