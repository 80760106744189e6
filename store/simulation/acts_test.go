package simulation

import (
	"cmp"
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/exact"
	"meterbook/store"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

// act does one thing to the store, and the same to the model.
func (l *life) act() {
	if next := l.sequel; next != nil {
		l.sequel = nil
		next()
		return
	}
	if l.subscriber && !l.oneIn(4) {
		pick(l.dice, l.purchase, l.purchase, l.schedule, l.schedule, l.renew, l.resize, l.move, l.create, l.topUp, l.topUp,
			l.correctOrder)(
			pick(l.dice, l.model.products...))
		return
	}
	pick(l.dice,
		l.report, l.report, l.report, l.report, l.report, l.report, l.void, l.correct, l.changePrices, l.correctPrices,
		l.topUp, l.topUp, l.topUp, l.giveCredit, l.payOut, l.changeTerms,
		l.create, l.move, l.hold, l.release,
		l.purchase, l.renew, l.resize, l.resize, l.setMode, l.cancel, l.schedule, l.schedule,
		l.contract, l.contract, l.contract, l.reverse, l.reverse, l.writeOff, l.correctOrder,
		l.reuseID, l.reuseID, l.createEarlier, l.backdate, l.pause, l.changePaymentDays, l.tryClosing,
	)(pick(l.dice, l.model.products...))
}

func (l *life) topUp(*product) {
	debt := l.model.debt()
	sum := pick(l.dice, l.cents(10), most(debt, l.cents(1)), add(debt, l.cents(400)), add(debt, l.cents(400)))
	l.note("top up %s", amount(sum))
	request := accounting.TopUp{Account: customer, Amount: amount(sum), Key: store.IdempotencyKey(fmt.Sprint(len(l.diary)))}
	var id billing.EntryID
	for range 1 + l.IntN(2) {
		id = Must(l.Store.TopUp(l.Ctx, request)).ID
	}
	l.entries = append(l.entries, entry{id, &given{left: sum}})
	l.model.receive(sum)
}

func (l *life) giveCredit(p *product) {
	m := l.model
	sum, expires := l.cents(150), pick(l.dice, never, m.now+tick*(1+l.Int64N(l.length/8/tick)), p.periods[p.index(m.now)].end+tick*l.Int64N(3))
	l.note("give %s until %s", amount(sum), stamp(expires))
	posted := Must(l.Store.TopUp(l.Ctx, accounting.TopUp{Account: customer, Amount: amount(sum), Credit: true, ExpiresAt: timeOf(expires)}))
	e := entry{posted.ID, &given{sum, m.grant(sum, expires)}}
	l.entries = append(l.entries, e)
	if l.oneIn(3) {
		l.sequel = func() { l.reverseEntry(e) }
	}
}

func (l *life) payOut(*product) {
	sum := pick(l.dice, l.cents(100), most(l.model.cash, l.cents(1)))
	l.note("pay out %s", amount(sum))
	l.allowed(Failure(l.Store.PayOut(l.Ctx, accounting.Payout{Account: customer, Amount: amount(sum)})), l.model.payOut(sum))
}

func (l *life) changeTerms(*product) {
	m := l.model
	m.earlierTerms = append(m.earlierTerms, endedTerms{m.terms, m.now})
	m.terms, m.creditLimit = terms{pick(l.dice, zero, l.cents(50)), pick(l.dice, zero, l.cents(25))}, pick(l.dice, zero, zero, l.cents(50))
	l.note("discount %s, tax %s, credit limit %s", amount(m.terms.discount), amount(m.terms.tax), amount(m.creditLimit))
	percent := func(n number) exact.Number { return amount(n).Number() }
	Must(l.Store.EditAccount(l.Ctx, customer, func(a *billing.Account) {
		a.Terms, a.CreditLimit = billing.AccountRates{Discount: percent(m.terms.discount), Tax: percent(m.terms.tax)}, amount(m.creditLimit)
	}))
}

func (l *life) changePrices(p *product) {
	from := p.periods[p.index(l.model.now)+l.IntN(2)].end
	p.versions = append(p.versions, l.prices(from))
	l.publish(p, from)
}

func (l *life) correct(p *product) {
	l.correctPeriod(p, p.periods[max(p.settled-1-l.IntN(5), 0)], l.oneIn(2))
}

func (l *life) correctPeriod(p *product, period *period, refund bool) {
	m := l.model
	if period.billed.Cmp(whole(1)) < 0 {
		return
	}
	sum := l.cents(5)
	if refund {
		sum = negate(p.round(mul(period.net, ratio(2, 3)), "down"))
	}
	l.note("correct the %s from %s by %s", p.cycle, stamp(period.start), amount(sum))
	filter := bill.Filter{Product: billing.ProductID(p.cycle)}
	filter.Span.Start = timeOf(period.start)
	first := Must(l.Store.Bills(l.Ctx, customer, filter, billing.Paging{Limit: 1})).Items[0]
	Must(l.Store.Correct(l.Ctx, accounting.Correction{Bill: first.ID, Amount: amount(sum), Reason: "agreed"}))
	m.correct(p, period, sum)
}

func (l *life) plan() string { return pick(l.dice, "basic", "plus", "plus", "small", "large") }

// latest picks among the last few of a list, where most are still alive.
func latest[T any](l *life, all []T) (T, bool) {
	if len(all) == 0 {
		return *new(T), false
	}
	return pick(l.dice, all[max(len(all)-4, 0):]...), true
}

func (l *life) create(p *product) { l.createOn(p, l.plan()) }

func (l *life) createOn(p *product, plan string) { l.createWithID(l.newResourceID(), p, plan, false) }

func (l *life) newResourceID() string { return fmt.Sprint("r", len(l.model.resources)) }

func (l *life) createWithID(id string, p *product, plan string, reuse bool) bool {
	l.note("create %s on %s %s", id, p.cycle, plan)
	n := accounting.NewResource{ID: billing.ResourceID(id), Account: customer, Product: billing.ProductID(p.cycle), Plan: billing.PlanID(plan)}
	n.ReuseID, n.Reason = reuse, "needed"
	created := l.model.create(id, p, plan)
	l.allowed(Failure(l.Store.CreateResource(l.Ctx, n)), created)
	if created && l.oneIn(4) {
		l.backdateOne(l.model.holders[id])
	}
	return created
}

// someResource picks one of the latest, unless its id has passed on.
func (l *life) someResource() (*resource, bool) {
	r, ok := latest(l, l.model.resources)
	return r, ok && l.model.holders[r.id] == r
}

func (l *life) move(*product) {
	if r, ok := l.someResource(); ok {
		plan := l.plan()
		l.note("move %s to %s", r.id, plan)
		l.allowed(Failure(l.Store.ChangeResource(l.Ctx, billing.ResourceID(r.id), billing.PlanID(plan), nil)), l.model.move(r, plan))
	}
}

func (l *life) hold(*product) {
	if r, ok := l.someResource(); ok {
		r.byAdmin = !r.byAdmin && l.oneIn(2)
		l.note("hold %s: %t", r.id, r.byAdmin)
		l.allowed(Failure(l.Store.HoldResource(l.Ctx, billing.ResourceID(r.id), r.byAdmin)), r.releasedAt == never)
	}
}

func (l *life) release(*product) {
	if i := slices.IndexFunc(l.model.resources, func(r *resource) bool { return r.releasedAt == never }); i >= 0 && l.oneIn(2) {
		l.releaseOne(l.model.resources[i])
	}
}

func (l *life) releaseOne(r *resource) {
	l.note("release %s", r.id)
	Must(l.Store.ReleaseResource(l.Ctx, billing.ResourceID(r.id)))
	r.releasedAt = cmp.Or(r.releasedAt, l.model.now)
	r.record(l.model.now)
}
