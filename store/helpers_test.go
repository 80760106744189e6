package store_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	"meterbook/store"
	. "meterbook/store/storetest"
)

func TestMain(m *testing.M) { Main(m) }

// rounds is how often a race is run. In the first, one call ends before the others have connected.
const rounds = 4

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

// plain returns plainBook with some texts replaced: old, new, old, new.
func plain(edits ...string) *book.Book {
	return Must(book.Load([]byte(strings.NewReplacer(edits...).Replace(plainBook))))
}

// cn completes a time like "04-16 00:30" to 2026 in Shanghai, where the books' days are.
func cn(text string) string {
	return "2026-" + strings.Replace((text + " 00:00")[:11], " ", "T", 1) + ":00+08:00"
}

// local undoes cn.
func local(t time.Time) string { return t.In(time.FixedZone("", 8*3600)).Format("01-02 15:04") }

// eachPlain runs a test from 1 April, on an account acme that has some cash and a pay-as-you-go resource app.
func eachPlain(t *testing.T, cash string, test func(*testing.T, *Shop)) {
	t.Helper()
	Each(t, cn("04-01"), func(t *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, plain(), time.Time{}))
		s.Customer("acme", "USD", cash)
		s.Resource("app", "acme", "plain", "")
		test(t, s)
	})
}

// work reports some units for a resource, at a time as for cn or else now.
func work(s *Shop, resource billing.ResourceID, at string, units int) billing.Event {
	s.T.Helper()
	if at != "" {
		at = cn(at)
	}
	return s.Send(resource, "work", at, fmt.Sprintf(`{"units": %d}`, units))
}

// grant gives credit that expires at a time as for cn, or else never.
func grant(s *Shop, account billing.AccountID, amount, expires string) {
	t := store.TopUp{Account: account, Amount: Money(amount), Credit: true}
	if expires != "" {
		t.ExpiresAt = Time(cn(expires))
	}
	Must(s.Store.TopUp(s.Ctx, t))
}

func wantMoney(s *Shop, account billing.AccountID, cash, credit string) {
	s.T.Helper()
	a := s.Account(account)
	s.Want("cash and credit", []string{a.Cash.String(), a.Credit.String()}, fmt.Sprint([]string{cash, credit}))
}

// purchase asks for a month, under the account's own name.
func purchase(account billing.AccountID, product billing.ProductID, plan billing.PlanID, units int64) store.Purchase {
	return store.Purchase{ID: billing.SubscriptionID(account), Account: account, Product: product, Plan: plan, Units: units, Months: 1}
}

func buy(s *Shop, account billing.AccountID, product billing.ProductID, plan billing.PlanID, units int64) subscription.Order {
	return Must(s.Store.Purchase(s.Ctx, purchase(account, product, plan, units))).Order
}

func resize(s *Shop, id billing.SubscriptionID, units int64) subscription.Order {
	return Must(s.Store.Change(s.Ctx, store.Change{ID: id, Units: &units})).Order
}

func renew(s *Shop, id billing.SubscriptionID) subscription.Order {
	return Must(s.Store.Renew(s.Ctx, store.Renewal{ID: id, Months: 1})).Order
}

func setMode(s *Shop, id billing.SubscriptionID, mode subscription.Mode) {
	Must(s.Store.SetRenewal(s.Ctx, id, mode, 1))
}

func wantTerm(s *Shop, id billing.SubscriptionID, want string) {
	s.T.Helper()
	sub := Must(s.Store.Subscription(s.Ctx, id))
	s.Want("the subscription "+string(id), fmt.Sprint(sub.State, " ", local(sub.ExpiresAt)), want)
}

func ordersOf(s *Shop, account billing.AccountID) []subscription.Order {
	return Must(s.Store.Orders(s.Ctx, account, "", billing.Paging{})).Items
}

// diary lists an account's notices, all or of some kinds, each with its local time.
func diary(s *Shop, account billing.AccountID, kinds ...notice.Kind) string {
	var lines []string
	for _, n := range s.Notices(account, kinds...) {
		lines = append(lines, fmt.Sprint(local(n.At), " ", n.Kind))
	}
	return strings.Join(lines, ", ")
}

// daily is the part of a diary that has the same notice on some days of a month.
func daily(month, first, last int, timeAndKind string) string {
	var lines []string
	for day := first; day <= last; day++ {
		lines = append(lines, fmt.Sprintf("%02d-%02d %s", month, day, timeAndKind))
	}
	return strings.Join(lines, ", ")
}

func linesOf(s *Shop, account billing.AccountID, index int) (lines []string) {
	for _, line := range s.Bills(account)[index].Lines() {
		lines = append(lines, fmt.Sprint(line.Charge, "=", line.Amount))
	}
	return lines
}
