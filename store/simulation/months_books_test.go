package simulation

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// edition is a version of a random book. Every charge reads the one kind of event.
type edition struct {
	from    instant
	rates   map[string]number // By the dimension's value.
	charges map[string]chargeRule
	plans   map[string]planRule
}

type chargeRule struct {
	meter                                  string
	pooled, accumulates, byValue, credited bool
	free, pack, per, cheapAbove            int64
	price, cheap, minimum, maximum         number
	fee                                    *feeRule
}

type feeRule struct{ percent, flat, minimum, maximum number }

type planRule struct {
	charges  []string
	included map[string]int64
	hourly   map[string]bool // Whether the quantity is included for each hour, by a formula.
	credit   number
}

var (
	chargeNames = []string{"a", "b", "c", "d", "e"}
	planNames   = []string{"basic", "plus", "small", "large"}
	valueNames  = []string{"tiny", "vendor/big-1.5", "新", "late"}
)

// row returns the value's row of the dimension, which is empty if it has none.
func (e edition) row(value string) string {
	for _, row := range []string{value, "*"} {
		if value != "" && e.rates[row] != nil {
			return row
		}
	}
	return ""
}

// orZero returns a number from 1 up to a limit one time in n, and otherwise zero.
func (d dice) orZero(n int, limit int64) int64 {
	if d.oneIn(n) {
		return 1 + d.Int64N(limit)
	}
	return 0
}

func (d dice) firstEdition() edition {
	e := edition{rates: map[string]number{"tiny": zero, "vendor/big-1.5": zero}, charges: map[string]chargeRule{}, plans: map[string]planRule{}}
	if !d.oneIn(3) {
		e.rates["*"] = zero
	}
	for _, name := range chargeNames {
		c := chargeRule{meter: pick(d, "sum", "sum", "sum", "count", "hours", "ceil(hours)", "p80"), pooled: d.oneIn(2), credited: d.oneIn(2)}
		c.accumulates = c.meter != "p80" && !d.oneIn(4)
		c.byValue = !strings.Contains(c.meter, "hours") && d.oneIn(3)
		if c.meter == "sum" && !c.byValue && d.oneIn(4) {
			c.fee = &feeRule{zero, zero, zero, zero}
		}
		e.charges[name] = c
	}
	// Every plan has the first, so that there is always something to include and to credit.
	e.charges["a"] = chargeRule{meter: "sum", pooled: true, accumulates: true, credited: true}
	for _, name := range planNames {
		plan := planRule{included: map[string]int64{}, hourly: map[string]bool{}}
		for _, charge := range chargeNames {
			if c := e.charges[charge]; charge == "a" || c.credited || !d.oneIn(3) {
				plan.charges = append(plan.charges, charge)
				if c.fee == nil && !c.byValue && (c.pooled || !isPrepaid(name)) && !d.oneIn(3) {
					plan.included[charge], plan.hourly[charge] = 1, !isPrepaid(name) && d.oneIn(5)
				}
			}
		}
		e.plans[name] = plan
	}
	return d.nextEdition(e, 0)
}

// nextEdition has new prices and allowances. It may add a value, and have a charge start or stop accumulating.
func (d dice) nextEdition(old edition, from instant) edition {
	e := edition{from, maps.Clone(old.rates), map[string]chargeRule{}, map[string]planRule{}}
	price := func() number { return ratio(1+d.Int64N(20_000), 100_000) }
	if from != 0 {
		e.rates[pick(d, valueNames...)] = zero
	}
	for _, value := range slices.Sorted(maps.Keys(e.rates)) {
		e.rates[value] = price()
	}
	for _, name := range chargeNames {
		c := old.charges[name]
		isIncluded := slices.ContainsFunc(planNames, func(plan string) bool { return old.plans[plan].included[name] > 0 })
		if !isIncluded && c.meter != "p80" && name != "a" && d.oneIn(6) {
			c.accumulates = !c.accumulates
		}
		c.minimum, c.maximum = pick(d, nil, nil, d.cents(1)), pick(d, nil, nil, add(whole(1), d.cents(20)))
		if c.fee == nil {
			c.price, c.cheap, c.free, c.cheapAbove, c.pack, c.per = price(), price(), d.orZero(2, 40), d.orZero(2, 80), d.orZero(3, 9), 0
			if c.pack == 0 {
				c.per = d.orZero(2, 7)
			}
		} else if from == 0 {
			c.fee = &feeRule{d.cents(5), d.cents(1), d.cents(1), add(whole(1), d.cents(2))}
		}
		e.charges[name] = c
	}
	for _, name := range planNames {
		plan := old.plans[name]
		plan.included, plan.credit = maps.Clone(plan.included), pick(d, zero, d.cents(3), d.cents(30))
		for _, charge := range plan.charges {
			if plan.hourly[charge] {
				plan.included[charge] = 1 + d.Int64N(2)
			} else if plan.included[charge] > 0 {
				plan.included[charge] = 1 + d.Int64N(pick[int64](d, 20, 300))
			}
		}
		e.plans[name] = plan
	}
	return e
}

const monthsBook = `
product: app
name: App
currency: USD
cycle: %s
timezone: %s
close_after: %ds
rounding: {places: %d, mode: %s}
events: {use: {n: number, model: text}}
meters:
  sum: {event: use, aggregate: sum, value: n}
  count: {event: use, aggregate: count}
  p80: {event: use, aggregate: percentile, percent: 80, value: n}
  hours: {aggregate: hours}
renewal: {months: [1, 2]%s}
`

// text writes an edition as a price book.
func (m *monthsModel) text(e edition) string {
	b := m.book
	text := fmt.Sprintf(monthsBook, b.cycle, m.zone, b.closeAfter, b.places, b.rounding, m.fallBack) + "dimensions:\n  model:\n"
	for _, value := range slices.Sorted(maps.Keys(e.rates)) {
		text += fmt.Sprintf("    %q: {rates: {rate: %s}}\n", value, amount(e.rates[value]))
	}
	text += "charges:\n"
	var credited []string
	for _, name := range chargeNames {
		if text += fmt.Sprintf("  %s: {%s}\n", name, e.charges[name].text()); e.charges[name].credited {
			credited = append(credited, name)
		}
	}
	text += "plans:\n"
	for i, name := range planNames {
		plan := e.plans[name]
		text += fmt.Sprintf("  %s:\n    charges: [%s]\n    included: {", name, strings.Join(plan.charges, ", "))
		for _, charge := range slices.Sorted(maps.Keys(plan.included)) {
			text += fmt.Sprintf("%s: %d%s, ", charge, plan.included[charge], map[bool]string{true: " * hours"}[plan.hourly[charge]])
		}
		if text += "}\n"; plan.credit.Sign() > 0 {
			text += fmt.Sprintf("    credit: {amount: %s, charges: [%s]}\n", plan.credit.FloatString(2), strings.Join(credited, ", "))
		}
		if isPrepaid(name) {
			text += fmt.Sprintf("    prepaid: {unit: seat, monthly: %d, trial: %dh}\n", 5*i, max(m.trial/hour, 1))
		}
	}
	return text
}

func (c chargeRule) text() string {
	keys := []string{"quantity: " + c.meter}
	key := func(present bool, format string, values ...any) {
		if present {
			keys = append(keys, fmt.Sprintf(format, values...))
		}
	}
	price := amount(cmp.Or(c.price, zero)).String()
	if c.byValue {
		price = "rate"
	}
	key(c.pooled, "scope: account")
	key(c.accumulates, "accumulate: true")
	key(c.byValue, "by: model")
	key(c.free > 0, "free: %d", c.free)
	key(c.pack > 0, "package: %d", c.pack)
	key(c.per > 0, "per: %d", c.per)
	key(c.minimum != nil, "minimum: %s", amount(cmp.Or(c.minimum, zero)))
	key(c.maximum != nil, "maximum: %s", amount(cmp.Or(c.maximum, zero)))
	if f := c.fee; f != nil {
		key(true, "each: {percent: %s, flat: %s, minimum: %s, maximum: %s}", amount(f.percent), amount(f.flat), amount(f.minimum), amount(f.maximum))
	} else {
		key(c.cheapAbove == 0, "price: %s", price)
		key(c.cheapAbove > 0, "tiers: [{up_to: %d, price: %s}, {price: %s}]", c.cheapAbove, price, amount(c.cheap))
	}
	return strings.Join(keys, ", ")
}
