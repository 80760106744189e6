package simulation

import (
	"slices"

	"meterbook/billing"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

// stranger is another account. The model knows when it has an id, and nothing of its money.
const stranger = "stranger"

// reuseID gives a released resource's id to a new one: the account's own, or the stranger's, who soon gives it back.
func (l *life) reuseID(*product) {
	m := l.model
	old, ok := latest(l, slices.DeleteFunc(slices.Clone(m.resources), func(r *resource) bool {
		return r.releasedAt == never || m.holders[r.id].releasedAt == never
	}))
	if !ok {
		if old, ok = l.someResource(); !ok {
			return
		}
		l.releaseOne(old)
	}
	id, p := old.id, old.product
	n := accounting.NewResource{ID: billing.ResourceID(id), Account: customer, Product: billing.ProductID(p.cycle), Plan: "basic"}
	takeBack := func() {
		l.allowed(Failure(l.Store.CreateResource(l.Ctx, n)), false) // Without reuse_id, it may be a late retry.
		if l.createWithID(id, p, l.plan(), true) {
			l.did(reusedID)
			l.sequel = func() { l.report(p) }
		}
	}
	if !l.oneIn(3) {
		takeBack()
		return
	}
	l.note("give %s to the stranger", id)
	theirs := n
	theirs.Account, theirs.ReuseID, theirs.Reason = stranger, true, "the wrong account"
	Must(l.Store.CreateResource(l.Ctx, theirs))
	r := &resource{id: id, product: p, plan: "basic", phases: []phase{{m.now, "basic", "active"}}, previous: m.holders[id], foreign: true}
	m.holders[id] = r
	l.did(gaveIDAway)
	l.sequel = func() {
		l.report(p)
		l.releaseOne(r)
		takeBack()
	}
}

// earlierStart picks a time before another that late usage could reach.
func (l *life) earlierStart(p *product, than instant) (start instant, ok bool) {
	from := l.earliest(p)
	if from >= than {
		return never, false
	}
	return from + l.Int64N(than-from), true
}

// createEarlier creates a resource that began some time ago.
func (l *life) createEarlier(p *product) {
	m, id, plan := l.model, l.newResourceID(), l.plan()
	start, ok := l.earlierStart(p, m.now)
	if !ok {
		return
	}
	l.note("create %s on %s %s from %s", id, p.cycle, plan, stamp(start))
	created := m.create(id, p, plan)
	l.allowed(Failure(l.Store.CreateResource(l.Ctx, accounting.NewResource{
		ID: billing.ResourceID(id), Account: customer, Product: billing.ProductID(p.cycle), Plan: billing.PlanID(plan),
		CreatedAt: timeOf(start),
	})), created)
	if created {
		m.startEarlier(m.holders[id], start)
		l.did(createdEarlier)
		l.sequel = func() { l.report(p) }
	}
}

func (l *life) backdate(*product) {
	if r, ok := l.someResource(); ok {
		l.backdateOne(r)
	}
}

func (l *life) backdateOne(r *resource) {
	start, ok := l.earlierStart(r.product, r.start())
	if !ok {
		return
	}
	l.note("backdate %s to %s", r.id, stamp(start))
	_, err := l.Store.BackdateResource(l.Ctx, accounting.Backdate{
		Resource: billing.ResourceID(r.id), Start: timeOf(start), Reason: "began earlier",
	})
	if !l.model.startEarlier(r, start) {
		l.agree("the refusal", billing.CodeOf(err), billing.Invalid)
		return
	}
	l.OK(err)
	l.did(backdated)
}
