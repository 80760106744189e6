package book

import (
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
)

// Wait is an optional length of time. If a book leaves it out, the wait never ends.
type Wait struct {
	Length time.Duration
	Set    bool
}

// After returns when the wait from t ends, or the zero time if it never does.
func (w Wait) After(t time.Time) time.Time {
	if !w.Set {
		return time.Time{}
	}
	return t.Add(w.Length)
}

// Renewal is the policy for renewing subscriptions. Attempts and Reminders are days, counted from the expiry date.
type Renewal struct {
	Months       []int
	At           time.Duration // The local time of day of attempts and reminders.
	Attempts     []int
	Reminders    []int
	ReleaseAfter Wait
	Prorate      Proration
	FallBack     billing.PlanID // The plan that resources move to at expiry; empty to suspend them.
}

// Proration says how an upgrade or downgrade is priced for the rest of a term.
type Proration string

// The ways to prorate, named as in a book.
const (
	By720Hours Proration = "720h" // An hour costs a 720th of a month, whatever the month's length.
	ByTerm     Proration = "term" // An hour costs its share of the term's price.
)

// Overdue is the policy for accounts in debt.
type Overdue struct {
	WarnPeriods  int
	SuspendAfter Wait
	ReleaseAfter Wait
}

// maxMonths is the longest term that a book can offer.
const maxMonths = 120

// earliestAttempt keeps an attempt inside the shortest term, so that one
// renewal cannot make the next one due.
const earliestAttempt = -27

func (r *reader) wait(n *node) Wait {
	return Wait{Length: parseScalar(r, n, calendar.ParseWait), Set: n != nil}
}

func (r *reader) renewal(top object, b *Book) Renewal {
	n := top.get("renewal")
	if n == nil {
		if i := slices.IndexFunc(b.Plans, func(p *Plan) bool { return p.Prepaid != nil }); i >= 0 && !top.misspelt {
			r.fail(top.get("plans").keys[i],
				"the plan %s is prepaid, so the book needs a policy like renewal: {months: [1, 12]}", b.Plans[i].ID)
		}
		return Renewal{}
	}
	o := r.object(n, "months", "at", "attempts", "reminders", "release_after", "prorate", "fall_back")
	policy := Renewal{
		Months:       r.integerSet(o.require("months"), 1, maxMonths),
		At:           parseScalar(r, o.get("at"), parseTimeOfDay),
		Attempts:     r.integerSet(o.get("attempts"), earliestAttempt, 365),
		Reminders:    r.integerSet(o.get("reminders"), -365, 365),
		ReleaseAfter: r.wait(o.get("release_after")),
		Prorate:      choice(r, o.get("prorate"), By720Hours, ByTerm),
		FallBack:     r.fallBack(o.get("fall_back"), b),
	}
	if len(policy.Months) == 0 {
		r.fail(o.get("months"), "list at least one term length in months, like [1, 12]")
	} else {
		r.checkTermsOffered(top.get("plans"), policy.Months)
	}
	return policy
}

func (r *reader) fallBack(n *node, b *Book) billing.PlanID {
	id := billing.PlanID(r.reference(n, "plan", b.planNames()))
	switch plan := b.Plan(id); {
	case plan == nil:
	case plan.Prepaid != nil:
		r.fail(n, "%s is prepaid, so it would need a subscription too; name a pay-as-you-go plan", id)
	case plan.Private:
		r.fail(n, "%s is private, so only the staff can put a customer on it; name a public plan", id)
	case plan.Closed:
		r.fail(n, "%s is closed, so no resource can move to it; name an open plan", id)
	}
	return id
}

func parseTimeOfDay(text string) (time.Duration, error) {
	t, err := time.Parse("15:04", text)
	if err != nil {
		return 0, fmt.Errorf("%.60q is not a time of day; write it like \"08:00\"", text)
	}
	return time.Duration(t.Hour())*time.Hour + time.Duration(t.Minute())*time.Minute, nil
}

// integerSet reads a list of whole numbers, and returns them sorted and without repeats.
func (r *reader) integerSet(n *node, lowest, highest int) []int {
	var all []int
	for _, item := range r.list(n) {
		all = append(all, r.integer(item, lowest, highest))
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func (r *reader) overdue(n *node) Overdue {
	o := r.object(n, "warn_periods", "suspend_after", "release_after")
	policy := Overdue{
		WarnPeriods:  r.integer(o.get("warn_periods"), 0, 10_000),
		SuspendAfter: r.wait(o.get("suspend_after")),
		ReleaseAfter: r.wait(o.get("release_after")),
	}
	if !policy.SuspendAfter.Set {
		r.fail(o.get("release_after"), "release_after runs from the suspension; add suspend_after")
	}
	return policy
}
