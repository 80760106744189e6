package subscription_test

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/subscription"
)

// termPrices is what one unit costs for a term, by its months. Zero months are a trial.
var termPrices = map[billing.PlanID]map[int]int64{
	"pro": {1: 20, 3: 60, 12: 200}, "scale": {1: 90, 3: 270, 12: 1080}, "team": {1: 12, 3: 36, 12: 120},
}

// termAudit is an audit of a customer with trials, term prices and scheduled changes. It learns the terms from the
// orders alone.
type termAudit struct {
	audit
	orders []subscription.Order
	terms  []subscription.Order // The purchases and renewals that have not been cancelled.
}

func (a *termAudit) order(t *rapid.T, q subscription.Quote, err error) {
	a.place(t, q, err)
	if err != nil {
		return
	}
	a.orders = append(a.orders, q.Order)
	switch o := q.Order; {
	case o.Units == 0:
		a.terms = nil
	case o.Kind == subscription.Purchase || o.Kind == subscription.Renewal:
		a.terms = append(a.terms, o)
	}
	a.catchUp()
}

// catchUp does what dunning would.
func (a *termAudit) catchUp() {
	for at := a.has.NextChangeAt(); !at.IsZero() && !at.After(a.Now); at = a.has.NextChangeAt() {
		a.has = a.has.TakeNextChange()
	}
	if a.has.State == subscription.Active && !a.Now.Before(a.has.ExpiresAt) {
		a.has = a.has.Expire(a.Now)
	}
}

// wait stops at the end of the running term, so that all the time that passes has one price.
func (a *termAudit) wait(t *rapid.T) {
	step := rapid.SampledFrom([]time.Duration{time.Second, time.Hour, 12 * time.Hour, 100 * time.Hour}).Draw(t, "step")
	until := a.Now.Add(step * time.Duration(rapid.IntRange(1, 70).Draw(t, "steps")))
	if i := slices.IndexFunc(a.terms, func(o subscription.Order) bool { return o.Covers.Contains(a.Now) }); i >= 0 {
		term, months := a.terms[i].Covers, a.terms[i].Working.Months
		until = calendar.Earlier(until, term.End)
		length := term.Length()
		if a.Book.Renewal.Prorate == book.By720Hours { // A short month's hours can be bought at a 720th.
			length = max(length, time.Duration(months)*subscription.HoursInMonth*time.Hour)
		}
		price := exact.Int(a.has.Units * termPrices[a.has.Plan][months])
		price = price.Sub(price.Percent(a.Terms.Discount))
		a.used = a.used.Add(price.Mul(exact.Ratio(int64(until.Sub(a.Now)), int64(length))))
	}
	a.Now = until
	a.catchUp()
}

func drawSelection(t *rapid.T, plans ...billing.PlanID) subscription.Selection {
	s := subscription.Selection{Plan: rapid.SampledFrom(plans).Draw(t, "plan"), Units: 1}
	if s.Plan == "team" {
		s.Units = rapid.Int64Range(1, 50).Draw(t, "units")
	}
	return s
}

func drawMonths(t *rapid.T) int { return rapid.SampledFrom([]int{1, 3, 12}).Draw(t, "months") }

func (a *termAudit) renew(t *rapid.T) {
	q, err := a.Renew(a.has, drawMonths(t))
	a.order(t, q, err)
}

func (a *termAudit) change(t *rapid.T) {
	to := drawSelection(t, "pro", "scale", "team")
	q, err := a.Change(a.has, a.Book.Plan(to.Plan), to.Units)
	a.order(t, q, err)
}

func (a *termAudit) schedule(t *rapid.T) {
	a.has = must(a.ScheduleChange(a.has, drawSelection(t, "pro", "scale", "team")))
}

func (a *termAudit) cancel(t *rapid.T) {
	q, err := a.Cancel(a.has)
	a.order(t, q, err)
}

// checkTenure compares the subscription with what rating learns from its orders.
func (a *termAudit) checkTenure(t *rapid.T) {
	tenures := subscription.Tenures(a.orders, a.Book.Zone)
	last := tenures[len(tenures)-1]
	if !last.End.Equal(a.has.ExpiresAt) {
		t.Fatalf("the tenure ends at %s, and the subscription at %s", last.End, a.has.ExpiresAt)
	}
	for _, term := range a.has.PaidTerms(a.Now) {
		var held subscription.Selection
		for _, h := range last.Holdings {
			if !h.From.After(calendar.Later(a.Now, term.Start)) {
				held = subscription.Selection{Plan: h.Plan, Units: h.Units}
			}
		}
		if held != term.Selection {
			t.Fatalf("from %s the tenure has %v, and the subscription %v", term.Start, held, term.Selection)
		}
	}
	for i := range a.has.Paid.Months {
		month := last.Months[len(last.Months)-1-i]
		if want := calendar.AddMonths(a.has.Paid.Anchor, a.has.Paid.Months-i, a.Book.Zone); !month.End.Equal(want) {
			t.Fatalf("a billing month ends at %s, not %s", month.End, want)
		}
	}
}

func TestNoSequenceOfTrialsTermsAndChangesMakesAProfitOrMisleadsRating(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		first := drawSelection(t, "pro", "team")
		a := &termAudit{audit: audit{customer: saasCustomer(first.Plan, "01-01")}}
		a.has.Units = first.Units
		a.Book = rapid.SampledFrom([]*book.Book{saas, saas720}).Draw(t, "book")
		a.Now = a.Now.AddDate(0, 0, rapid.SampledFrom([]int{0, 16, 29, 30, 89, 200}).Draw(t, "start"))
		a.Terms.Discount = exact.Int(rapid.Int64Range(0, 40).Draw(t, "discount"))
		setTax := func(t *rapid.T) { a.Terms.Tax = exact.Int(rapid.Int64Range(0, 27).Draw(t, "tax")) }
		setTax(t)
		q, err := a.Purchase(a.has, drawMonths(t))
		if rapid.Bool().Draw(t, "trial") {
			q, err = a.StartTrial(a.has, 1, false)
		}
		a.order(t, q, err)
		t.Repeat(map[string]func(*rapid.T){
			"wait": a.wait, "wait again": a.wait, "renew": a.renew, "change": a.change, "schedule": a.schedule,
			"cancel": a.cancel, "tax": setTax, "": func(t *rapid.T) { a.check(t); a.checkTenure(t) },
		})
		a.cancel(t)
		a.check(t)
	})
}
