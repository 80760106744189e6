//go:build linux

package bench

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"time"

	"meterbook/billing/book"
	"meterbook/store"

	. "meterbook/store/storetest"
)

var monthEvents = flag.Int("month", 1_000_000, "how many events one account has in its open month")

// addCustomer publishes a book, gives the account a0 money and the resource p0, and returns a customer's cookie.
func (s *server) addCustomer(source string) (cookie string) {
	c := s.client()
	c.ask("POST /api/v1/books", "", source)
	c.ask("POST /api/v1/accounts", "", `{"id":"a0","name":"Customer","email":"a0@example.com","currency":"USD"}`)
	c.ask("POST /api/v1/accounts/a0/top-ups", "", `{"amount":"1000000","kind":"cash"}`)
	c.ask("POST /api/v1/resources", "", `{"id":"p0","account":"a0","product":"live"}`)
	s.accounts = 1
	shop := &Shop{T: s.b, Ctx: s.b.Context(), Store: Must(store.Open(s.b.Context(), s.location, store.Options{}))}
	defer func() { shop.OK(shop.Store.Close()) }()
	link, _, err := shop.Store.PortalLink(shop.Ctx, "a0")
	shop.OK(err)
	return "meterbook_session=" + string(Must(shop.Store.FollowPortalLink(shop.Ctx, link)).Token)
}

func timed(work func()) time.Duration {
	return waits(func(done int) bool { return done == 0 }, work)[0]
}

// measureLiveUsage times the requests that count unbilled usage, for one account with a busy month.
func measureLiveUsage(s *server) {
	source, _, _ := strings.Cut(Must(book.Sample("starter")).Source, "\nexamples:")
	cookie := s.addCustomer(strings.NewReplacer("product: api", "product: live", "cycle: day", "cycle: month",
		"  payg:\n", "  payg:\n    needs_funds: true\n").Replace(source))
	s.send(4, *monthEvents, 100)
	c := s.client()
	serveCheck := func() { c.ask("GET /api/v1/resources/p0", "", "") }
	afterAnEvent := func(request func()) []time.Duration {
		var all []time.Duration
		for range 1000 {
			c.report(1, 0, 1)
			all = append(all, timed(request))
		}
		slices.Sort(all)
		return all
	}
	checks := afterAnEvent(serveCheck)
	row(fmt.Sprintf("`GET /resources/{id}` with `needs_funds`, just after an event, with %d in the month", *monthEvents),
		"p99 %s; median %s; the longest %s", ms(checks[989]), ms(checks[499]), ms(checks[999]))
	pages := afterAnEvent(func() { c.ask("GET /", cookie, "") })
	row("That account's overview, just after an event", "p99 %s; median %s", ms(pages[989]), ms(pages[499]))

	s.settle(32)
	time.Sleep(3 * time.Second) // The checkpoint has then been stored.
	s.stop()
	s.start()
	c = s.client()
	c.report(1, 0, 1) // The first after a start loads the index.
	late := timed(func() {
		c.ask("POST /api/v1/events", "", `{"specversion":"1.0","id":"late","source":"bench","type":"request",
			"subject":"p0","time":"`+start+`","data":`+eventData+`}`)
		s.settle(0)
	})
	if bills := number(s, "SELECT COUNT(*) FROM bills"); bills != 2 {
		s.b.Fatalf("%d bills, want the month's and its adjustment", bills)
	}
	row("One late event on that month, once settled, after a restart", "%s to store and bill", ms(late))
}

// measureValues times a book with 2,000 values and five charges, all of which one account uses in a month.
func measureValues(s *server) {
	var source, events strings.Builder
	source.WriteString("product: live\nname: Models\ncurrency: USD\ntimezone: UTC\n" +
		"events: {use: {model: text, n: number}}\nmeters: {n: {event: use, aggregate: sum, value: n}}\ncharges:\n")
	for _, rate := range "abcde" {
		fmt.Fprintf(&source, "  %c: {quantity: n, by: model, per: 1000, price: %[1]c}\n", rate)
	}
	source.WriteString("dimensions:\n  model:\n")
	for i := range 2000 {
		fmt.Fprintf(&source, "    vendor/model-%d: {rates: {a: 1.%[1]d, b: 2.5, c: 0.25, d: 10, e: 0.125}}\n", i)
		fmt.Fprintf(&events, `,{"specversion":"1.0","id":"%d","source":"bench","type":"use","subject":"p0",`+
			`"data":{"model":"vendor/model-%[1]d","n":5000}}`, i)
	}
	cookie := s.addCustomer(source.String())
	c := s.client()
	c.ask("POST /api/v1/events", "", "["+events.String()[1:]+"]")
	settled := s.settle(32)
	page := func(route string) string { return ms(timed(func() { c.ask(route, cookie, "") })) }
	row("2,000 values and five charges, all used: settle the 10,000 lines; the bill's page; the price page",
		"%s; %s; %s", ms(settled), page("GET /bills/B-000001"), page("GET /pricing/live"))
}
