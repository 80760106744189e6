package simulation

import (
	"slices"
	"sort"
)

// product is named after its cycle.
type product struct {
	cycle, rounding string
	places          int
	closeAfter      span
	versions        []prices
	termRules
	tried bool // The account has had its trial.

	attempts                               []int
	attemptAt                              span
	keepExpired, suspendAfter, keepOverdue span

	periods []*period
	settled int // How many of them have closed.
	current int // How many of those no usage has touched since.
}

type prices struct {
	from                instant
	free                int64
	work, peak          []tier
	minimum, disk, rent number
	monthly             map[string]number
}

type tier struct {
	upTo        int64 // Zero on the last.
	price, flat number
}

type terms struct{ discount, tax number }

type endedTerms struct {
	terms
	until instant
}

// termsOf returns those in force as a period ended.
func (m *model) termsOf(p *period) *terms {
	for _, t := range m.earlierTerms {
		if t.until >= p.end {
			return &t.terms
		}
	}
	return new(m.terms)
}

type period struct {
	start, end instant
	terms      *terms // Those of its first bill.
	rated      number // What its usage last came to, before tax.
	net        number // That, with corrections.
	billed     number // That, with tax.
	byCredit   map[*grant]number
	moves      []move
	rerate     bool
}

type event struct {
	resource    *resource
	kind        string
	n           int64
	at, started instant
	early       span // By how much a slow clock dated it before its resource's start, where it counts.
	voided      bool
}

var chargesOf = map[string][]string{
	"basic": {"work", "disk"}, "plus": {"work", "disk", "peak", "rent"}, "small": {"disk"}, "large": {"peak", "rent"},
}

func (p phase) has(charge string) bool { return slices.Contains(chargesOf[p.plan], charge) }

func (p *product) round(n number, mode string) number { return round(n, p.places, mode) }

func (p *product) index(t instant) int {
	return sort.Search(len(p.periods), func(i int) bool { return p.periods[i].end > t })
}

// touch has the period around a time rated again, and the later ones too if a level may have changed.
func (p *product) touch(t instant, onward bool) {
	p.current = min(p.current, p.index(t))
	for _, period := range p.periods[p.index(t):max(p.settled, p.index(t))] {
		period.rerate = period.rerate || onward || period.start <= t
	}
}

func (p *product) pricesAt(t instant) (latest prices) {
	for _, v := range p.versions {
		if v.from <= t {
			latest = v
		}
	}
	return latest
}

func (m *model) accept(e *event) bool {
	r := e.resource
	if early := r.start() - e.at; 0 < early && early <= slowClock {
		if e.started == e.at {
			e.started += early
		}
		e.at, e.early = e.at+early, early
	}
	if e.at < r.start() || e.at > m.now+hour || r.releasedAt != never && e.started > r.releasedAt {
		return false
	}
	m.events = append(m.events, e)
	if !r.foreign {
		r.product.touch(e.at, e.kind == "disk")
	}
	return true
}

func (m *model) hasSettledAllThatEnded() bool {
	return !slices.ContainsFunc(m.products, func(p *product) bool { return p.periods[p.settled].end <= m.now })
}

// settle rates every closed period from the first that may have changed, and reports whether there was one.
func (m *model) settle(p *product) bool {
	closedBefore := p.periods[p.settled].start
	for p.periods[p.settled].end+p.closeAfter <= m.now {
		p.settled++
	}
	due := p.periods[p.current:p.settled]
	for _, period := range due {
		if period.terms != nil && !period.rerate {
			m.adjustShortfall(p, period)
			continue
		}
		period.rerate = false
		lines := m.lines(p, period, period.end)
		if period.terms == nil {
			if len(lines) == 0 && (period.start < closedBefore || m.shortfall(p, period, zero).Sign() == 0) {
				m.adjustShortfall(p, period)
				continue
			}
			period.terms = m.termsWithCoupons(p, period)
		}
		net := p.discounted(lines, period.terms)
		accrued := map[*grant]number{}
		for _, g := range m.grants {
			if period.start < g.expires && g.expires < period.end {
				accrued[g] = p.taxed(p.discounted(m.lines(p, period, g.expires), period.terms), period.terms)
			}
		}
		m.adjust(p, period, m.withShortfall(p, period, sub(net, period.rated)), accrued, m.now)
		period.rated = net
	}
	p.current = p.settled
	return len(due) > 0
}

// share is a discount or a tax. It keeps six places, except on a monthly bill.
func (p *product) share(sum, rate number) number {
	if p.cycle == "month" {
		return p.round(percent(sum, rate), p.rounding)
	}
	return round(percent(sum, rate), 6, p.rounding)
}

func (p *product) discounted(lines []number, t *terms) number {
	sum := zero
	for _, line := range lines {
		sum = add(sum, p.round(line, p.rounding))
	}
	return sub(sum, p.share(sum, t.discount))
}

func (p *product) taxed(net number, t *terms) number { return add(net, p.share(net, t.tax)) }

// adjust changes what a period costs before tax, though never to less than nothing.
func (m *model) adjust(p *product, period *period, change number, accrued map[*grant]number, due instant) {
	change = most(change, negate(period.net))
	period.net = add(period.net, change)
	total := sub(p.taxed(period.net, period.terms), period.billed)
	m.sellIn(period.start, period.terms.tax, change, sub(total, change))
	m.bill(period, total, accrued, due)
}

func (m *model) correct(p *product, period *period, sum number) {
	m.adjust(p, period, sum, nil, never)
	m.adjustShortfalls(p)
}

// lines returns what each of a period's lines had cost by a time, before rounding.
func (m *model) lines(p *product, period *period, until instant) (lines []number) {
	v, length := p.pricesAt(period.start), period.end-period.start
	cuts := m.cuts(period, until)
	renting := make([]int64, len(cuts))
	for _, r := range m.resources {
		if r.product != p {
			continue
		}
		var done, diskSeconds, peak int64
		for _, e := range m.events {
			if e.resource == r && e.kind == "work" && !e.voided && period.start <= e.at && e.at < until && r.at(e.started).has("work") {
				done += e.n
			}
		}
		for i, from := range cuts[:len(cuts)-1] {
			now := r.at(from)
			if now.state != "active" {
				continue
			}
			level := m.level(r, from)
			if now.has("disk") {
				diskSeconds += level * (cuts[i+1] - from)
			}
			if now.has("peak") {
				peak = max(peak, level)
			}
			if now.has("rent") {
				renting[i]++
			}
		}
		if done > 0 {
			lines = append(lines, most(oneByOne(v.work, done-v.free), v.minimum))
		}
		if diskSeconds > 0 {
			lines = append(lines, mul(ratio(diskSeconds, length), v.disk))
		}
		if packages := (peak + 2) / 3; packages > 0 {
			t := tierOf(v.peak, packages)
			lines = append(lines, add(mul(whole(packages), t.price), t.flat))
		}
	}
	var pairSeconds int64
	for i, count := range renting[:len(cuts)-1] {
		pairSeconds += (count + 1) / 2 * (cuts[i+1] - cuts[i])
	}
	if pairSeconds > 0 {
		lines = append(lines, mul(ratio(pairSeconds, length), v.rent))
	}
	return lines
}

// cuts returns a period's start, a later time, and every instant between them at which anything changes.
func (m *model) cuts(p *period, until instant) []instant {
	cuts := []instant{p.start, until}
	for _, e := range m.events {
		cuts = append(cuts, e.at)
	}
	for _, r := range m.resources {
		for _, phase := range r.phases {
			cuts = append(cuts, phase.from)
		}
	}
	cuts = slices.DeleteFunc(cuts, func(t instant) bool { return t < p.start || t > until })
	slices.Sort(cuts)
	return slices.Compact(cuts)
}

func (m *model) level(r *resource, t instant) (level int64) {
	setAt := never
	for _, e := range m.events {
		if e.resource == r && e.kind == "disk" && !e.voided && setAt <= e.at-e.early && e.at <= t {
			level, setAt = e.n, e.at-e.early
		}
	}
	return level
}

func tierOf(tiers []tier, unit int64) tier {
	return tiers[slices.IndexFunc(tiers, func(t tier) bool { return unit <= t.upTo || t.upTo == 0 })]
}

// oneByOne prices each unit in its own tier. The first in a tier also pays its flat fee.
func oneByOne(tiers []tier, units int64) number {
	cost := zero
	for unit := int64(1); unit <= units; unit++ {
		t := tierOf(tiers, unit)
		if cost = add(cost, t.price); unit == 1 || t != tierOf(tiers, unit-1) {
			cost = add(cost, t.flat)
		}
	}
	return cost
}
