package simulation

import (
	"fmt"
	"slices"

	"meterbook/billing"
	commitments "meterbook/billing/commitment"
	"meterbook/billing/coupon"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

func (l *life) contract(p *product) {
	pick(l.dice, l.redeem, l.redeem, l.endRedemption, l.commit, l.commit, l.endCommitment)(p)
}

func (l *life) redeem(p *product) {
	m, months := l.model, 1+l.IntN(3)
	r := &redemption{
		code: fmt.Sprint("c", len(m.redemptions)), from: m.now, until: m.monthsAfter(m.now, months),
		percent: pick(l.dice, l.cents(60), l.cents(60), whole(100)), product: pick(l.dice, nil, p),
	}
	c := coupon.Coupon{Code: billing.CouponCode(r.code), Offer: coupon.Offer{Percent: amount(r.percent).Number(), Months: months}}
	if r.product != nil {
		c.Product = billing.ProductID(p.cycle)
	}
	l.note("redeem %s: %s", c.Code, c.Summary())
	Must(l.Store.CreateCoupon(l.Ctx, c))
	Must(l.Store.RedeemCoupon(l.Ctx, customer, accounting.CouponEntry{Code: c.Code}, ""))
	m.redemptions = append(m.redemptions, r)
}

func (l *life) endRedemption(*product) {
	if r, ok := latest(l, l.model.redemptions); ok {
		l.note("end %s", r.code)
		Must(l.Store.EndRedemption(l.Ctx, customer, billing.CouponCode(r.code)))
		r.until = min(r.until, l.model.now)
	}
}

func (l *life) commit(p *product) {
	m, months, repeat := l.model, pick(l.dice, 1, 1, 2), l.oneIn(2)
	start := p.periods[max(p.index(m.now)+l.IntN(3)-1, 0)].start
	if p.cycle == "hour" { // Its life is too short for a whole span.
		start = m.monthsAfter(p.periods[p.index(m.now)+l.IntN(72)].end, -months)
	}
	c := m.newCommitment(fmt.Sprint("k", len(m.commitments)), p, whole(1+l.Int64N(150)), months, start, repeat)
	if c.bounds[1] <= m.now || p.cycle == "hour" && face(start, m.zone).Minute() != 0 {
		return
	}
	l.note("commit %s to %s of %s in %d months from %s, repeat %t", c.id, amount(c.amount), p.cycle, months, stamp(start), repeat)
	l.allowed(Failure(l.Store.CreateCommitment(l.Ctx, commitments.Commitment{
		ID: billing.CommitmentID(c.id), Account: customer, Product: billing.ProductID(p.cycle), Amount: amount(c.amount),
		Months: months, StartsAt: timeOf(start), Repeat: repeat,
	})), m.commit(c))
}

// endCommitment ends one after the span in progress, or waives that span, or the one before as well.
func (l *life) endCommitment(*product) {
	m := l.model
	if c, ok := latest(l, m.commitments); ok {
		next := slices.IndexFunc(c.bounds, func(t instant) bool { return t > m.now })
		l.endCommitmentAt(c, c.bounds[max(next-l.IntN(3), 0)])
	}
}

func (l *life) endCommitmentAt(c *commitment, at instant) {
	l.note("end %s at %s", c.id, stamp(at))
	Must(l.Store.EndCommitment(l.Ctx, customer, billing.CommitmentID(c.id), timeOf(at)))
	c.stop = min(c.stop, at)
	l.model.adjustShortfalls(c.product)
}
