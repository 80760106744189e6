package simulation

import (
	"fmt"
	"slices"

	"meterbook/billing"
	subs "meterbook/billing/subscription"
	"meterbook/store"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

// entry is one that can be reversed, in the store and in the model.
type entry struct {
	id billing.EntryID
	*given
}

func (l *life) reverse(*product) {
	if e, ok := latest(l, l.entries); ok {
		l.reverseEntry(e)
	}
}

// refundNext has the next step give back most of the latest period that matches.
func (l *life) refundNext(matches func(*period) bool) {
	for _, p := range l.model.products {
		for _, period := range p.periods[:p.settled] {
			if period.billed.Cmp(whole(1)) >= 0 && matches(period) {
				l.sequel = func() { l.correctPeriod(p, period, true) }
			}
		}
	}
}

func (l *life) reverseEntry(e entry) {
	l.refundNext(func(p *period) bool { return p.byCredit[e.grant] != nil })
	sum := pick(l.dice, l.cents(50), most(e.left, l.cents(1)), most(round(mul(e.left, ratio(9, 10)), 2, "down"), l.cents(1)))
	l.note("reverse %s of entry %d", amount(sum), e.id)
	request := accounting.Reversal{
		Account: customer, Entry: e.id, Amount: new(amount(sum)), Reason: "mistyped", Key: store.IdempotencyKey(fmt.Sprint(len(l.diary))),
	}
	allowed := l.model.reverse(e.given, sum)
	for range 1 + l.IntN(2) {
		l.allowed(Failure(l.Store.Reverse(l.Ctx, request)), allowed)
	}
	if allowed {
		l.did(reversed)
	}
}

func (l *life) writeOff(*product) {
	l.note("write off")
	l.refundNext(func(p *period) bool { return l.model.unpaid(p).Sign() > 0 })
	posted, err := l.Store.WriteOff(l.Ctx, accounting.WriteOff{Account: customer, Reason: "will not pay"})
	e := l.model.writeOff()
	if l.allowed(err, e != nil); e != nil {
		l.entries = append(l.entries, entry{posted.ID, e})
		l.did(wroteOff)
	}
}

func (l *life) correctOrder(*product) {
	s, ok := latest(l, l.model.subscriptions)
	if !ok || len(s.orders) == 0 {
		return
	}
	i := max(len(s.orders)-1-l.IntN(2), 0)
	o := s.orders[i]
	sum := s.product.round(mul(sub(o.net, o.refunded), pick(l.dice, ratio(1, 5), ratio(2, 3))), "down")
	if o.refunded.Sign() == 0 && l.oneIn(4) {
		sum = o.net
	}
	all := Must(l.Store.Orders(l.Ctx, customer, billing.SubscriptionID(s.id), billing.Paging{Limit: billing.MaxPageSize})).Items
	order := slices.DeleteFunc(all, func(o subs.Order) bool { return o.ChargedNet() == 0 })[i]
	// The model does not know how a refund was rounded among its orders, nor what credit an outage lets an order use.
	if sum.Sign() <= 0 || o.credit.Sign() > 0 && (o.refunded.Sign() > 0 || order.At.Unix() != o.at) {
		return
	}
	l.note("correct %s of %s by %s", order.ID, s.id, amount(sum))
	Must(l.Store.CorrectOrder(l.Ctx, accounting.OrderCorrection{Order: order.ID, Amount: -amount(sum), Reason: "agreed"}))
	l.model.correctOrder(s, o, sum)
	l.did(correctedOrder)
	if l.oneIn(2) {
		l.sequel = func() { l.cancelOne(s) }
	}
}
