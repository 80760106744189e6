// Package scenario has the price book and the short steps that the tests of several store packages share.
package scenario

import (
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	. "meterbook/store/storetest"
)

// RaceRounds is how often a race is run. In the first, one call ends before the others have connected.
const RaceRounds = 4

// plainBook has prices that can be worked out in the head: 1 for a unit of work,
// 1 a day for a unit of disk, and 1 an hour for a seat of the small plan.
const plainBook = `
product: plain
name: Plain
currency: USD
timezone: Asia/Shanghai
cycle: day
close_after: 1h
regions: {east: {name: East}, west: {name: West}}
events:
  work: {units: number}
  disk: {size: number}
meters:
  units: {event: work, aggregate: sum, value: units}
  size: {event: disk, aggregate: time_weighted, value: size}
  alive: {aggregate: resources}
charges:
  work: {quantity: units, price: 1}
  disk: {quantity: size, price: 1}
  rent: {quantity: alive, price: 24}
attributes: {users: {default: 0}}
plans:
  payg: {charges: [work, disk]}
  rented: {charges: [work, disk, rent]}
  small: {charges: [disk], limits: {users: 5}, prepaid: {unit: seat, monthly: 720}}
  large: {charges: [disk], limits: {users: 50}, prepaid: {unit: seat, monthly: 1440}}
renewal: {months: [1, 12], at: "08:00", attempts: [-3], reminders: [-3], release_after: 10d}
overdue: {suspend_after: 24h, release_after: 10d}
`

// Plain returns plainBook with some texts replaced: old, new, old, new.
func Plain(edits ...string) *book.Book {
	return Must(book.Load([]byte(strings.NewReplacer(edits...).Replace(plainBook))))
}

// EachPlain runs a test from 1 April, on an account acme that has some cash and a pay-as-you-go resource app.
func EachPlain(t *testing.T, cash string, test func(*testing.T, *Shop)) {
	t.Helper()
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Plain(), time.Time{}))
		s.Customer("acme", "USD", cash)
		s.Resource("app", "acme", "plain", "")
		test(t, s)
	})
}

// ChangeTo changes a resource's plan and attributes, which are JSON.
func ChangeTo(s *Shop, id billing.ResourceID, plan billing.PlanID, attributes string) error {
	return Failure(s.Store.ChangeResource(s.Ctx, id, plan, Must(billing.ParseData(attributes))))
}
