package simulation

import (
	"cmp"
	"maps"
	"slices"
)

// monthsModel is one account in one product whose charges accumulate, and whose plans include usage and credit.
// It keeps only what happened, and works out every bill again from the beginning each time that it is asked.
type monthsModel struct {
	*model            // For the clock, the zone, the discount and the tax.
	book     *product // For the cycle, the periods and the rounding.
	calendar []*period
	editions []edition
	trial    span
	fallBack string // The book's key, if it has one.
	runs     []*termRun
	usage    []*usageEvent
}

type usageEvent struct {
	event
	value string // Of the dimension.
}

// lineID names a line of a bill. Only the running totals have a month, and the version that began them.
type lineID struct {
	resource, charge, by string
	month, since         instant
}

type lineSum struct{ quantity, amount number }

type lineSums map[lineID]lineSum

func (s lineSums) get(id lineID) lineSum { return cmp.Or(s[id], lineSum{zero, zero}) }

func (s lineSums) add(id lineID, quantity, amount number) {
	s[id] = lineSum{add(s.get(id).quantity, quantity), add(s.get(id).amount, amount)}
}

const creditLine = "included_credit"

// expectedBill is what a period comes to, and what it had come to by some time in it.
type expectedBill struct {
	period       *period
	lines        lineSums
	total, early number
}

func (m *monthsModel) bills(early instant) (all []expectedBill) {
	months, billed := m.months(), lineSums{}
	for _, p := range m.book.periods {
		if p.end+m.book.closeAfter > m.now {
			break
		}
		b := expectedBill{period: p, early: zero}
		if p.start < early && early < p.end {
			b.early = m.total(p, m.rate(p, early, months, maps.Clone(billed)))
		}
		b.lines = m.rate(p, p.end, months, billed)
		b.total = m.total(p, b.lines)
		all = append(all, b)
	}
	return all
}

func (m *monthsModel) total(p *period, lines lineSums) number {
	var amounts []number
	for _, line := range lines {
		amounts = append(amounts, line.amount)
	}
	return m.book.taxed(m.book.discounted(amounts, m.termsOf(p)), m.termsOf(p))
}

func (m *monthsModel) editionAt(t instant) int {
	return max(slices.IndexFunc(append(slices.Clone(m.editions), edition{from: t + 1}), func(e edition) bool { return e.from > t })-1, 0)
}

// rate returns a period's lines for its usage up to a time, and adds them to what each month has billed.
func (m *monthsModel) rate(p *period, until instant, all []allowanceSpan, billed lineSums) lineSums {
	var months []allowanceSpan
	for _, month := range all {
		month.known = p.end
		if month.to >= p.end { // Nobody knows yet that it will be cut short.
			month.to = month.fullEnd
		}
		if month.from < p.end && month.to >= p.start {
			months = append(months, month)
		}
	}
	lines, current, alone := lineSums{}, m.editionAt(p.start), allowanceSpan{p.start, p.end, p.start, p.end, p.end}
	creditable := slices.Repeat([]number{zero}, len(months))
	for name, c := range m.editions[current].charges {
		count := func(month int, amount number) {
			if c.credited {
				creditable[month] = add(creditable[month], amount)
			}
		}
		if !c.accumulates {
			for id, sum := range m.priceLines(name, alone, p.start, until, current, current) {
				lines.add(id, sum.quantity, sum.amount)
				for i, share := range m.divide(c, id, sum.amount, months, p.start, until) {
					count(i, share)
				}
			}
			continue
		}
		for i, month := range months {
			for id, sum := range m.accumulate(name, month, until, m.editionAt(month.from), current, billed) {
				lines.add(id, sum.quantity, sum.amount)
				count(i, sum.amount)
			}
		}
	}
	for i, month := range months {
		id := lineID{charge: creditLine, month: month.from}
		taken := least(sub(m.credit(m.editions[m.editionAt(month.from)], month), billed.get(id).amount), creditable[i])
		billed.add(id, zero, taken)
		lines.add(lineID{charge: creditLine}, zero, negate(taken))
	}
	return lines
}

// divide shares a line among its period's months, by what its events measured or its hours were in each.
func (m *monthsModel) divide(c chargeRule, id lineID, amount number, months []allowanceSpan, from, to instant) (shares []number) {
	if c.meter == "p80" {
		c.meter = "sum"
	}
	used := func(from, to instant) number {
		sum := zero
		for _, r := range m.resources {
			if reading, has := m.read(c, id.charge, r, from, to)[id.by]; has && (c.pooled || r.id == id.resource) {
				sum = add(sum, reading.quantity)
			}
		}
		return sum
	}
	for _, month := range months[:len(months)-1] {
		share, start := zero, max(from, month.from)
		if rest := used(start, to); rest.Sign() > 0 {
			share = m.book.round(mul(amount, div(used(start, min(to, month.to)), rest)), m.book.rounding)
		}
		shares, amount = append(shares, share), sub(amount, share)
	}
	return append(shares, amount)
}

// accumulate bills the running amounts of a charge, less what the month has billed for them.
func (m *monthsModel) accumulate(name string, month allowanceSpan, until instant, first, current int, billed lineSums) lineSums {
	began := current
	for began > first && m.editions[began-1].charges[name].accumulates {
		began--
	}
	from, lines := max(month.from, m.editions[began].from), lineSums{}
	for id, running := range m.priceLines(name, month, from, until, began, current) {
		total := id
		total.month, total.since = month.from, from
		before := billed.get(total)
		lines.add(id, sub(running.quantity, before.quantity), most(sub(running.amount, before.amount), zero))
		billed.add(total, lines[id].quantity, lines[id].amount)
	}
	return lines
}

// priceLines prices a charge on the usage of a stretch of a month or period, by the first version that can.
func (m *monthsModel) priceLines(name string, s allowanceSpan, from, until instant, first, last int) lineSums {
	c, lines := m.editions[first].charges[name], lineSums{}
	readings := map[lineID]number{}
	for _, r := range m.resources {
		id := lineID{resource: r.id, charge: name}
		if c.pooled {
			id.resource = ""
		}
		for by, reading := range m.read(c, name, r, from, min(until, s.to)) {
			id.by = by
			readings[id] = add(cmp.Or(readings[id], zero), reading.quantity)
			lines.add(id, zero, reading.amount)
		}
	}
	for id, quantity := range readings {
		version := first
		for version < last && id.by != "" && m.editions[version].row(id.by) == "" {
			version++
		}
		e := m.editions[version]
		if c.meter == "ceil(hours)" {
			quantity = round(quantity, 0, "up")
		}
		cost := e.charges[name].cost(quantity, m.included(e, name, id.resource, s, until), e.rates[e.row(id.by)], lines[id].amount)
		lines[id] = lineSum{quantity, m.book.round(cost, m.book.rounding)}
	}
	return lines
}

// read returns a resource's reading for each value, with the sum of its events' fees.
func (m *monthsModel) read(c chargeRule, name string, r *resource, from, to instant) map[string]lineSum {
	has := func(p phase) bool { return slices.Contains(m.editions[0].plans[p.plan].charges, name) }
	if c.meter == "hours" || c.meter == "ceil(hours)" {
		return map[string]lineSum{"": {activeHours(r, from, to, has), zero}}
	}
	values := map[string][]int64{}
	for _, e := range m.usage {
		if e.resource == r && !e.voided && from <= e.at && e.at < to && has(r.at(e.started)) {
			by := ""
			if c.byValue {
				by = m.editions[m.editionAt(e.at)].row(e.value)
			}
			values[by] = append(values[by], e.n)
		}
	}
	readings := map[string]lineSum{}
	for by, all := range values {
		quantity, fees := zero, zero
		for _, n := range all {
			if quantity = add(quantity, whole(n)); c.fee != nil {
				fees = add(fees, m.book.round(c.fee.of(n), m.book.rounding))
			}
		}
		switch c.meter {
		case "count":
			quantity = whole(int64(len(all)))
		case "p80":
			quantity = whole(slices.Sorted(slices.Values(all))[(80*len(all)+99)/100-1])
		}
		readings[by] = lineSum{quantity, fees}
	}
	return readings
}

func activeHours(r *resource, from, to instant, counts func(phase) bool) number {
	var active span
	for i, p := range r.phases {
		end := to
		if i+1 < len(r.phases) {
			end = min(to, r.phases[i+1].from)
		}
		if p.state == "active" && counts(p) {
			active += max(end-max(from, p.from), 0)
		}
	}
	return ratio(active, hour)
}

// cost takes the dimension's rate, if the charge has one, and the fees, if it has those.
func (c chargeRule) cost(quantity, included, rate, fees number) number {
	if quantity.Sign() == 0 && fees.Sign() == 0 {
		return zero
	}
	cost := fees
	if c.fee == nil {
		left := most(sub(quantity, add(whole(c.free), included)), zero)
		if c.pack > 0 {
			left = round(div(left, whole(c.pack)), 0, "up")
		}
		price, dearer := cmp.Or(rate, c.price), left
		if c.cheapAbove > 0 {
			dearer = least(left, whole(c.cheapAbove))
		}
		cost = div(add(mul(dearer, price), mul(sub(left, dearer), c.cheap)), whole(max(c.per, 1)))
	}
	if c.maximum != nil {
		cost = least(cost, c.maximum)
	}
	return most(cost, cmp.Or(c.minimum, zero))
}

func (f feeRule) of(n int64) number {
	return most(least(add(percent(whole(n), f.percent), f.flat), f.maximum), f.minimum)
}
