package advice_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/advice"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/entitlement"
	"meterbook/billing/rating"
	"meterbook/billing/subscription"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func april(day int) time.Time { return time.Date(2026, 4, day, 0, 0, 0, 0, time.UTC) }

// payg charges 2 for an hour of work. reserved includes the work, and its ten units cost 10 a day.
const (
	payg     = "payg: {charges: [work, storage]}"
	reserved = "reserved: {charges: [storage], prepaid: {unit: CU, monthly: 30, minimum: 10}}"
)

func bookWith(plans ...string) *book.Book {
	return must(book.Load([]byte(`
product: p
name: P
currency: USD
timezone: UTC
cycle: day
regions: {eu: {name: EU}, us: {name: US}, old: {closed: true}}
events: {job: {n: number}, size: {n: number}}
meters:
  hours: {event: job, aggregate: sum, value: n}
  stored: {event: size, aggregate: peak, value: n}
charges:
  work: {quantity: hours, price: 2}
  cheap_work: {quantity: hours, price: 1}
  storage: {quantity: stored, price: 0.5}
attributes: {jobs: {default: 0}}
plans: {` + strings.Join(plans, ", ") + `}
renewal: {months: [1]}
`)))
}

// account has used a product from 1 April. It is now noon on 11 April, so ten days have ended.
type account struct {
	advice.Customer
	events []billing.Event
}

func newAccount(b *book.Book) *account {
	return &account{Customer: advice.Customer{
		Book: b, Now: april(11).Add(12 * time.Hour),
		Withdrawn: func(entitlement.Placement) bool { return false },
	}}
}

// add creates a resource in the region eu on 1 April, which works so many hours on each of the ten days.
func (a *account) add(id billing.ResourceID, plan billing.PlanID, hoursADay int) *advice.Holding {
	h := advice.Holding{History: billing.History{{From: april(1), Plan: plan, State: billing.Active}}}
	h.Resource = billing.Resource{ID: id, Product: "p", Plan: plan, Region: "eu", CreatedAt: april(1)}
	h.Values = must(a.Book.Attributes.Resolve("", nil))
	a.Holdings = append(a.Holdings, h)
	for day := 1; day <= 10 && hoursADay > 0; day++ {
		a.report(id, "job", april(day), hoursADay)
	}
	return &a.Holdings[len(a.Holdings)-1]
}

func (a *account) report(id billing.ResourceID, kind billing.EventType, at time.Time, n int) {
	data := billing.Data{"n": {Text: strconv.Itoa(n)}}
	a.events = append(a.events, billing.Event{Subject: id, Type: kind, Time: at, Data: data})
}

func (a *account) subscribe(id billing.SubscriptionID, region billing.RegionID, units int64) *subscription.Subscription {
	a.Running = append(a.Running, subscription.Subscription{
		ID: id, Product: "p", Plan: "reserved", Region: region, Units: units, Renewal: subscription.Manual,
	})
	return &a.Running[len(a.Running)-1]
}

func (a *account) resources() (all []rating.Resource) {
	for _, h := range a.Holdings {
		all = append(all, rating.Resource{ID: h.ID, Region: h.Region, History: h.History})
	}
	return all
}

func (a *account) rate(period calendar.Period, scenarios []advice.Scenario) advice.Rated {
	sheets, resources := advice.Open(a.Book, period, scenarios), a.resources()
	for _, e := range a.events {
		i := slices.IndexFunc(resources, func(r rating.Resource) bool { return r.ID == e.Subject })
		sheets.Add(resources[i], must(rating.Read(a.Book, e)))
	}
	return must(sheets.Close(resources, a.Account.Terms))
}

func (a *account) advice() advice.Advice {
	study, scenarios := advice.NewStudy(a.Customer)
	study.Add(a.rate(a.Book.Period(a.Now), scenarios))
	for _, period := range advice.Window(a.Book, april(1), a.Now) {
		study.Add(a.rate(period, scenarios))
	}
	return study.Finish()
}

// describe is like "[a b] to reserved saves 60; [c] to payg saves 5".
func describe(moves []advice.Move) string {
	var all []string
	for _, m := range moves {
		all = append(all, fmt.Sprintf("%v to %s saves %s", m.Resources, m.To.ID, m.Saving()))
	}
	return strings.Join(all, "; ")
}
