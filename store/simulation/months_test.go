package simulation

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/billing/wallet"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

func TestAModelPredictsEveryLineOfBillingMonths(t *testing.T) {
	runSeeds(t, *seeds, *postgresSeeds, liveMonths)
}

// In this seed a renewal cuts a billing month short as a period begins and the credit expires. That period bills the
// allowance that was lost.
func TestCreditThatExpiresAsAPeriodBeginsPaysNoneOfIt(t *testing.T) {
	t.Parallel()
	liveMonths(t, 904, func(start instant) *Shop { return SQLite(t, stamp(start)) })
}

// monthsLife is one account, in the store and in the model of billing months. It never runs out of money.
type monthsLife struct {
	*life
	m          *monthsModel
	folder     string
	archivedTo instant // No later period has been archived.
	creditEnds instant // Until then, a grant pays for everything.
}

const (
	stepsOfMonths = 60
	ampleMoney    = 1_000_000
)

func liveMonths(t *testing.T, seed uint64, open opener) {
	l := &monthsLife{life: &life{dice: dice{rand.New(rand.NewPCG(seed, 2))}}, folder: t.TempDir()}
	defer l.explainFailure(t, seed)
	zone, cycle := Must(time.LoadLocation(zones[seed%uint64(len(zones))])), []string{"hour", "day", "month", "day"}[seed%4]
	start := Time("2026-01-01T00:00:00Z").Unix() + tick*l.Int64N(365*day/tick)
	l.length = map[string]span{"hour": 6 * day, "day": 90 * day, "month": 240 * day}[cycle]
	if cycle == "hour" { // The clocks of most zones change within days of these months' ends.
		start = Time(pick(l.dice, "2026-03-28T00:00:00Z", "2026-10-29T00:00:00Z", "2026-09-29T12:00:00Z")).Unix() + tick*l.Int64N(day/tick)
	}
	l.Shop, l.model = open(start), newModel(start, zone)
	l.m = &monthsModel{model: l.model, calendar: cutPeriods("month", start, zone), book: l.product(cycle, start, zone)}
	l.m.editions = []edition{l.firstEdition()}
	l.m.trial, l.m.fallBack = hour*(1+l.Int64N(l.length/4/hour)), pick(l.dice, "", ", fall_back: basic")
	l.publishEdition()
	l.Customer(customer, "USD", fmt.Sprint(ampleMoney))
	l.creditEnds = start + tick*(1+l.Int64N(l.length/tick))
	Must(l.Store.TopUp(l.Ctx, accounting.TopUp{Account: customer, Amount: ampleMoney * money.Unit, Credit: true, ExpiresAt: timeOf(l.creditEnds)}))
	l.createResource()
	for l.m.now < start+l.length {
		l.act()
		if l.wait(); l.oneIn(15) {
			l.compareLines()
		}
	}
	l.compareLines()
}

func (l *monthsLife) publishEdition() {
	e := l.m.editions[len(l.m.editions)-1]
	l.note("publish from %s: %s", stamp(e.from), l.m.text(e))
	Must(l.Store.Publish(l.Ctx, Must(book.Load([]byte(l.m.text(e)))), timeOf(e.from)))
}

// wait often stops where a period or a billing month ends, and sometimes has the server down for a while.
func (l *monthsLife) wait() {
	m, step := l.m, 3*l.length/stepsOfMonths/tick
	to := m.now + tick*l.Int64N(step)
	months := m.months()
	if edge := pick(l.dice, m.book.periods[m.book.index(m.now)].end, months[len(months)-1].to); edge <= to {
		to = pick(l.dice, to, edge)
	}
	if l.oneIn(20) {
		l.moveClock(m.now+tick*(1+l.Int64N(5*step)), skip)
		l.note("back after downtime")
		return
	}
	l.moveClock(pick(l.dice, to, to, to, m.now), advance)
}

func (l *monthsLife) moveClock(to instant, move func(*Shop, instant)) {
	for _, r := range l.m.runs {
		for r.auto && r.expires <= to {
			l.m.extend(r, 1)
		}
	}
	l.m.now = to
	move(l.Shop, to)
}

// readPhases takes each resource's plans and states from the store, since the other model checks those.
func (l *monthsLife) readPhases() {
	for _, r := range l.m.resources {
		r.phases = nil
		for _, p := range Must(l.Store.ResourceHistory(l.Ctx, billing.ResourceID(r.id))) {
			r.phases = append(r.phases, phase{p.From.Unix(), string(p.Plan), string(p.State)})
		}
	}
}

// compareLines waits for any adjustments, and compares what each period's bills add up to, and then the cash.
func (l *monthsLife) compareLines() {
	l.moveClock(l.m.now+hour+tick, advance)
	l.readPhases()
	lines, totals := map[instant]lineSums{}, map[instant]money.Amount{}
	for _, b := range allBills(l.Shop, customer) {
		start := b.Period.Start.Unix()
		if totals[start] += b.Total; lines[start] == nil {
			lines[start] = lineSums{}
		}
		lines[start].addLines(b.Lines())
	}
	cash := whole(ampleMoney)
	for _, b := range l.m.bills(l.creditEnds) {
		what := "the " + l.m.book.cycle + " from " + stamp(b.period.start)
		l.agree(what+", its lines", lines[b.period.start], b.lines)
		l.agree(what+", its total", totals[b.period.start], amount(b.total))
		if b.period.end > l.creditEnds {
			cash = sub(cash, sub(b.total, least(most(b.early, zero), b.total)))
		}
	}
	for _, o := range Must(l.Store.Orders(l.Ctx, customer, "", billing.Paging{Limit: billing.MaxPageSize})).Items {
		cash = sub(cash, fraction(o.Cash))
	}
	for paging := (billing.Paging{}); ; { // The other model predicts the rounding of invoices.
		page := Must(l.Store.Ledger(l.Ctx, customer, paging))
		for _, e := range page.Items {
			if e.Kind == wallet.Rounding {
				cash = add(cash, fraction(e.Cash))
			}
		}
		if paging.After = page.Next; page.Next == "" {
			break
		}
	}
	l.agree("the cash, with credit until "+stamp(l.creditEnds), l.Account(customer).Cash, amount(cash))
}

func allBills(s *Shop, id billing.AccountID) (all []bill.Bill) {
	for paging := (billing.Paging{}); ; {
		page := Must(s.Store.FullBills(s.Ctx, id, bill.Filter{}, paging))
		if all, paging.After = append(all, page.Items...), page.Next; page.Next == "" {
			return all
		}
	}
}

// addLines leaves out the discount and the tax, which the totals show.
func (s lineSums) addLines(lines []rating.Line) {
	for _, line := range lines {
		if line.Charge != book.DiscountLine && line.Charge != book.TaxLine {
			quantity, _ := new(big.Rat).SetString(line.Quantity.String())
			s.add(lineID{resource: string(line.Resource), charge: string(line.Charge), by: string(line.By)}, quantity, fraction(line.Amount))
		}
	}
}

func (s lineSums) String() string {
	var texts []string
	for id, sum := range s {
		if sum.quantity.Sign() != 0 || sum.amount.Sign() != 0 {
			texts = append(texts, fmt.Sprintf("%s/%s/%s: %s for %s", id.charge, id.resource, id.by, sum.quantity.RatString(), amount(sum.amount)))
		}
	}
	slices.Sort(texts)
	return strings.Join(texts, "; ")
}
