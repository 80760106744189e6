package simulation

import (
	"fmt"
	"strings"

	"meterbook/billing"
	subs "meterbook/billing/subscription"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

func (l *life) termRules(cycle string) termRules {
	rules := termRules{
		byTerm: l.oneIn(2), quarterly: l.oneIn(2), covers: l.oneIn(2), fallBack: l.oneIn(3),
		trial: pick(l.dice, 0, 3*day, 14*day), mostSmall: pick[int64](l.dice, 0, 0, 1, 4),
	}
	if l.subscriber {
		rules.covers, rules.trial, rules.fallBack = true, 7*day, cycle == "day"
	}
	return rules
}

// withTermRules adds a product's rules for subscriptions to its book.
func (p *product) withTermRules(book string, v prices) string {
	add := func(wanted bool, section, format string, args ...any) {
		if wanted {
			start := strings.Index(book, section)
			book = book[:start] + strings.Replace(book[start:], "month", fmt.Sprintf(format, args...)+", month", 1)
		}
	}
	for _, plan := range []string{"small", "large"} {
		add(p.quarterly, "\n  "+plan+":", "terms: {3: %s}", mul(v.monthly[plan], ratio(5, 2)).FloatString(5))
	}
	add(p.trial > 0, "\n  small:", "trial: %dm", p.trial/60)
	add(p.mostSmall > 0, "\n  small:", "maximum: %d", p.mostSmall)
	add(p.covers, "\n  large:", "covers: resources")
	add(p.byTerm, "\nrenewal:", "prorate: term")
	add(p.fallBack, "\nrenewal:", "fall_back: basic")
	return book
}

func (l *life) schedule(*product) {
	if s, ok := latest(l, l.model.subscriptions); ok {
		next := seats{pick(l.dice, "", "small", "large"), pick(l.dice, 0, 1+l.Int64N(5))}
		l.note("schedule %v for %s", next, s.id)
		edit := accounting.RenewalEdit{
			ID: billing.SubscriptionID(s.id), Next: &subs.Selection{Plan: billing.PlanID(next.plan), Units: next.units},
		}
		l.allowed(Failure(l.Store.EditRenewal(l.Ctx, edit)), l.model.schedule(s, next))
	}
}
