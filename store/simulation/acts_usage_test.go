package simulation

import (
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

// maxLate is how many periods late an event can be.
const maxLate = 20

// earliest is the oldest time that usage may now touch. The store may hold an
// adjustment back for up to an hour after a bill, so the model could not say
// when one comes: there is no late usage then.
func (l *life) earliest(p *product) instant {
	if l.model.now < l.model.lastBilled+2*tick {
		return p.periods[p.settled].start
	}
	return p.periods[max(p.settled-l.IntN(maxLate), 0)].start
}

// report sends new events with some old ones, shuffled, in batches.
func (l *life) report(p *product) {
	m, from := l.model, l.earliest(p)
	own := slices.DeleteFunc(slices.Clone(m.resources), func(r *resource) bool { return r.product != p })
	if len(own) == 0 {
		return
	}
	var reports []metering.IncomingEvent
	unsent := map[billing.EventID]*event{}
	for range 1 + l.IntN(12) {
		e := &event{kind: pick(l.dice, "work", "work", "disk"), n: l.Int64N(16), at: from + l.Int64N(m.now+hour+tick-from)}
		e.resource, _ = latest(l, own)
		e.at = pick(l.dice, e.at, e.at, e.at, m.now, p.periods[p.index(e.at)].start)
		e.started = pick(l.dice, e.at, e.at, e.at-l.Int64N(l.length/20))
		e.resource = m.ownerOf(e.resource.id, e)
		data := fmt.Sprintf(`{"n": %d}`, e.n)
		if e.started != e.at {
			data = fmt.Sprintf(`{"n": %d, "started": %q}`, e.n, stamp(e.started))
		}
		report := l.Event(billing.ResourceID(e.resource.id), billing.EventType(e.kind), stamp(e.at), data)
		reports, unsent[report.ID] = append(reports, report), e
	}
	for repeatable := slices.Concat(l.sent, reports); l.oneIn(2); {
		reports = append(reports, pick(l.dice, repeatable...), pick(l.dice, reports...))
	}
	l.Shuffle(len(reports), func(i, j int) { reports[i], reports[j] = reports[j], reports[i] })
	for batch := range slices.Chunk(reports, 1+l.IntN(10)) {
		for i, outcome := range Must(l.Store.Ingest(l.Ctx, batch)) {
			r := batch[i]
			l.note("report %s %s %s %s %s", r.ID, r.Subject, r.Type, stamp(r.Time.Unix()), r.Data.JSON())
			e, isNew := unsent[r.ID]
			accepted := !isNew || m.accept(e)
			l.agree(fmt.Sprintf("accepted and duplicate (%v)", outcome.Err), []bool{outcome.Err == nil, outcome.Duplicate}, []bool{accepted, !isNew})
			if isNew && accepted {
				l.sent = append(l.sent, r)
				delete(unsent, r.ID)
			}
		}
	}
}

func (l *life) void(p *product) {
	from := l.earliest(p)
	if i := slices.IndexFunc(l.model.events, func(e *event) bool { return e.resource.product == p && !e.resource.foreign && e.at >= from }); i >= 0 {
		l.note("void %s", l.sent[i].ID)
		l.OK(l.Store.VoidEvent(l.Ctx, l.sent[i].Source, l.sent[i].ID, "sent by mistake"))
		l.model.events[i].voided = true
		p.touch(l.model.events[i].at, true)
	}
}
