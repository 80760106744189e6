package simulation

import (
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	subs "meterbook/billing/subscription"
	"meterbook/store/accounting"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

// act does one thing to the store, and tells the model if the store allowed it.
func (l *monthsLife) act() {
	pick(l.dice,
		l.use, l.use, l.use, l.use, l.use, l.use, l.use, l.voidUsage, l.changeBook, l.correctBook, l.archive, func() { l.changeTerms(nil) },
		l.createResource, l.backdateResource, l.moveResource, l.moveResource, l.stopResource,
		l.buy, l.scheduleChange, l.renewRun, l.changeRun, l.changeRun, l.cancelRun,
	)()
}

// done reports whether a request succeeded, and fails the test unless a rule refused it.
func (l *monthsLife) done(err error, format string, args ...any) bool {
	l.note("%s: %v", fmt.Sprintf(format, args...), err)
	if billing.CodeOf(err) != billing.Refused {
		l.OK(err)
	}
	return err == nil
}

func (l *monthsLife) use() {
	l.readPhases()
	m := l.m
	for range 1 + l.IntN(6) {
		r, _ := latest(l.life, m.resources)
		from := max(r.phases[0].from, m.now-pick(l.dice, hour, l.length/20, l.length/2))
		e := &usageEvent{event{resource: r, n: l.Int64N(60), at: from + l.Int64N(m.now+hour-from)}, pick(l.dice, valueNames...)}
		e.at = pick(l.dice, e.at, e.at, m.now, max(from, m.book.periods[m.book.index(e.at)].start))
		e.started = pick(l.dice, e.at, e.at, e.at-l.Int64N(l.length/20))
		data := fmt.Sprintf(`{"n": %d, "model": %q, "started": %q}`, e.n, e.value, stamp(e.started))
		report := l.Event(billing.ResourceID(r.id), "use", stamp(e.at), data)
		err := Must(l.Store.Ingest(l.Ctx, []metering.IncomingEvent{report}))[0].Err
		l.note("report %s %s %s %s: %v", report.ID, r.id, stamp(e.at), data, err)
		if err == nil {
			m.usage, l.sent = append(m.usage, e), append(l.sent, report)
		}
	}
}

func (l *monthsLife) voidUsage() {
	if len(l.sent) > 0 {
		i := l.IntN(len(l.sent))
		err := l.Store.VoidEvent(l.Ctx, l.sent[i].Source, l.sent[i].ID, "sent by mistake")
		l.note("void %s: %v", l.sent[i].ID, err)
		l.m.usage[i].voided = l.m.usage[i].voided || err == nil
	}
}

func (l *monthsLife) changeBook() {
	m := l.m
	last, from := m.editions[len(m.editions)-1], m.book.periods[m.book.index(m.now+hour)+l.IntN(2)].end
	if from > last.from {
		m.editions = append(m.editions, l.nextEdition(last, from))
		l.publishEdition()
	}
}

func (l *monthsLife) archive() {
	age := l.length / pick[span](l.dice, 4, 10, 30)
	archived := Must(l.Store.Archive(l.Ctx, metering.Retention{Folder: l.folder, After: time.Duration(age) * time.Second}))
	l.archivedTo = max(l.archivedTo, l.m.now-age)
	l.note("archive up to %s: %d files", stamp(l.m.now-age), archived.Count)
}

func (l *monthsLife) createResource() { l.createResourceOn(pick(l.dice, "basic", "plus")) }

func (l *monthsLife) createResourceOn(plan string) {
	id := fmt.Sprint("r", len(l.m.resources))
	n := accounting.NewResource{ID: billing.ResourceID(id), Account: customer, Product: "app", Plan: billing.PlanID(plan)}
	if l.done(Failure(l.Store.CreateResource(l.Ctx, n)), "create %s on %s", id, plan) {
		l.m.resources = append(l.m.resources, &resource{id: id})
	}
}

// backdateResource stays clear of what may have been archived.
func (l *monthsLife) backdateResource() {
	l.readPhases()
	m := l.m
	r, _ := latest(l.life, m.resources)
	if from := max(m.book.periods[0].start, l.archivedTo); from < r.start() {
		b := accounting.Backdate{Resource: billing.ResourceID(r.id), Start: timeOf(from + l.Int64N(r.start()-from)), Reason: "began earlier"}
		l.note("backdate %s to %s", r.id, stamp(b.Start.Unix()))
		Must(l.Store.BackdateResource(l.Ctx, b))
	}
}

func (l *monthsLife) moveResource() {
	r, plan := pick(l.dice, l.m.resources...), pick(l.dice, planNames...)
	l.done(Failure(l.Store.ChangeResource(l.Ctx, billing.ResourceID(r.id), billing.PlanID(plan), nil)), "move %s to %s", r.id, plan)
}

func (l *monthsLife) stopResource() {
	id, held := billing.ResourceID(pick(l.dice, l.m.resources...).id), l.oneIn(2)
	if l.oneIn(2) {
		l.done(Failure(l.Store.HoldResource(l.Ctx, id, held)), "hold %s: %t", id, held)
		return
	}
	l.done(Failure(l.Store.ReleaseResource(l.Ctx, id)), "release %s", id)
}

// extend adds months to a subscription's term.
func (m *monthsModel) extend(r *termRun, months int) {
	if r.next.plan != "" {
		r.hold(r.expires, r.next.plan, r.next.units)
	}
	r.paidMonths += months
	r.expires, r.next = m.monthsAfter(r.paidFrom, r.paidMonths), runState{}
}

// hold sets what a subscription has from a time on.
func (r *termRun) hold(at instant, plan string, units int64) {
	r.states = append(slices.DeleteFunc(r.states, func(s runState) bool { return s.at >= at }), runState{at, plan, units})
}

// held returns what a subscription had last, at or before a time.
func (r *termRun) held(t instant) (last runState) {
	for _, s := range r.states {
		if s.at <= t {
			last = s
		}
	}
	return last
}

func (m *monthsModel) begin(id, plan string, units int64, auto bool) *termRun {
	r := &termRun{id: id, began: m.now, expires: m.now, paidFrom: m.now, auto: auto, states: []runState{{m.now, plan, units}}}
	m.runs = append(m.runs, r)
	return r
}

func (l *monthsLife) buy() {
	plan := pick(l.dice, "small", "large")
	p := accounting.Purchase{
		ID: billing.SubscriptionID(fmt.Sprint("s", len(l.m.runs))), Account: customer, Product: "app", Plan: billing.PlanID(plan),
		Units: 1 + l.Int64N(3), Months: 1, Auto: l.oneIn(4), Trial: len(l.m.runs) < 2 && l.oneIn(2),
	}
	if l.done(Failure(l.Store.Purchase(l.Ctx, p)), "buy %+v", p) {
		if r := l.m.begin(string(p.ID), plan, p.Units, p.Auto); p.Trial {
			r.paidFrom, r.expires = l.m.now+l.m.trial, l.m.now+l.m.trial
		} else {
			l.m.extend(r, p.Months)
		}
		if l.oneIn(2) {
			l.createResourceOn(plan)
		}
	}
}

// someRun returns the latest run of one of the latest subscriptions.
func (l *monthsLife) someRun() (*termRun, billing.SubscriptionID) {
	some, ok := latest(l.life, l.m.runs)
	for _, r := range slices.Backward(l.m.runs) {
		if ok && r.id == some.id {
			return r, billing.SubscriptionID(r.id)
		}
	}
	return nil, ""
}

func (l *monthsLife) renewRun() {
	r, id := l.someRun()
	months := 1 + l.IntN(2)
	if r != nil && l.done(Failure(l.Store.Renew(l.Ctx, accounting.Renewal{ID: id, Months: months})), "renew %s for %d", id, months) {
		if last, next := r.held(r.expires), r.next; r.expires <= l.m.now {
			r = l.m.begin(r.id, last.plan, last.units, false)
			r.next = next
		}
		l.m.extend(r, months)
	}
}

func (l *monthsLife) changeRun() {
	r, id := l.someRun()
	plan, units := pick(l.dice, "small", "large"), 1+l.Int64N(3)
	change := accounting.Change{ID: id, Plan: billing.PlanID(plan), Units: &units}
	if r != nil && l.done(Failure(l.Store.Change(l.Ctx, change)), "change %s to %d of %s", id, units, plan) {
		r.hold(l.m.now, plan, units)
		r.dropNeedlessSchedule()
	}
}

func (l *monthsLife) scheduleChange() {
	if r, _ := l.someRun(); r != nil {
		l.schedule(r, runState{plan: pick(l.dice, "small", "large"), units: 1 + l.Int64N(3)})
	}
}

// schedule sets what the next term is bought with. With no plan, it withdraws that.
func (l *monthsLife) schedule(r *termRun, next runState) {
	selection := &subs.Selection{Plan: billing.PlanID(next.plan), Units: next.units}
	edit := accounting.RenewalEdit{ID: billing.SubscriptionID(r.id), Next: selection}
	if l.done(Failure(l.Store.EditRenewal(l.Ctx, edit)), "schedule %v for %s", *selection, r.id) {
		r.next = next
		r.dropNeedlessSchedule()
	}
}

// dropNeedlessSchedule withdraws a scheduled change to what the last paid term has already.
func (r *termRun) dropNeedlessSchedule() {
	if last := r.held(r.expires); last.plan == r.next.plan && last.units == r.next.units {
		r.next = runState{}
	}
}

func (l *monthsLife) cancelRun() {
	if r, id := l.someRun(); r != nil && l.done(Failure(l.Store.Cancel(l.Ctx, accounting.Cancellation{ID: id})), "cancel %s", id) {
		r.auto, r.expires = false, l.m.now
		r.hold(l.m.now, r.held(l.m.now).plan, r.held(l.m.now).units)
		l.schedule(r, runState{})
	}
}
