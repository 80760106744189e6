package simulation

import (
	"fmt"

	"meterbook/billing"
	subs "meterbook/billing/subscription"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

func (l *life) purchase(p *product) {
	s := &subscription{id: fmt.Sprint("s", len(l.model.subscriptions)), product: p, seats: seats{pick(l.dice, "small", "large"), 1 + l.Int64N(4)}, mode: "manual"}
	months, trial := pick(l.dice, 1, 1, 2, 3), p.trial > 0 && l.oneIn(3)
	moving, ids := l.model.live(p), []billing.ResourceID{}
	moving = moving[:min(len(moving), l.IntN(3))]
	for _, r := range moving {
		ids = append(ids, billing.ResourceID(r.id))
	}
	if l.oneIn(2) {
		s.mode, s.autoMonths = "auto", months
	}
	l.note("purchase %s: %d of %s %s for %d months, %s, trial %t, moving %v", s.id, s.units, p.cycle, s.plan, months, s.mode, trial, ids)
	bought := l.model.purchase(s, months, trial, moving)
	l.allowed(Failure(l.Store.Purchase(l.Ctx, accounting.Purchase{
		ID: billing.SubscriptionID(s.id), Account: customer, Product: billing.ProductID(p.cycle), Plan: billing.PlanID(s.plan),
		Units: s.units, Months: months, Auto: s.mode == "auto", Trial: trial, Resources: &ids,
	})), bought)
	if !l.oneIn(3) {
		l.createOn(p, s.plan)
	}
}

func (l *life) renew(*product) {
	if s, ok := latest(l, l.model.subscriptions); ok {
		months := pick(l.dice, 1, 1, 3)
		l.note("renew %s for %d months", s.id, months)
		l.allowed(Failure(l.Store.Renew(l.Ctx, accounting.Renewal{ID: billing.SubscriptionID(s.id), Months: months})), l.model.addTerm(s, months))
	}
}

func (l *life) resize(*product) {
	if s, ok := latest(l, l.model.subscriptions); ok {
		plan, units := pick(l.dice, s.plan, "small", "large"), 1+l.Int64N(6)
		l.note("change %s to %d of %s", s.id, units, plan)
		change := accounting.Change{ID: billing.SubscriptionID(s.id), Plan: billing.PlanID(plan), Units: &units}
		l.allowed(Failure(l.Store.Change(l.Ctx, change)), l.model.change(s, plan, units))
	}
}

func (l *life) cancel(*product) {
	if s, ok := latest(l, l.model.subscriptions); ok && l.oneIn(2) {
		l.cancelOne(s)
	}
}

func (l *life) cancelOne(s *subscription) {
	l.note("cancel %s", s.id)
	l.allowed(Failure(l.Store.Cancel(l.Ctx, accounting.Cancellation{ID: billing.SubscriptionID(s.id)})), l.model.cancel(s))
}

func (l *life) setMode(*product) {
	if s, ok := latest(l, l.model.subscriptions); ok {
		mode, months := pick(l.dice, "auto", "auto", "manual", "none"), 1+l.IntN(2)
		l.note("set %s to %s, %d months", s.id, mode, months)
		l.allowed(Failure(l.Store.SetRenewal(l.Ctx, billing.SubscriptionID(s.id), subs.Mode(mode), months)), l.model.setMode(s, mode, months))
	}
}
