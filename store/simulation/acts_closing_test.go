package simulation

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/closure"
	"meterbook/store/accounting"
	"meterbook/store/leaving"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

var farewell = leaving.Request{Account: customer, Reason: "has left", ForfeitCredit: true}

// tryClosing asks to close an account in which something runs, or which has credit. That must change nothing.
func (l *life) tryClosing(*product) {
	request := farewell
	request.ForfeitCredit = l.oneIn(2)
	want := l.model.obstacles(request.ForfeitCredit)
	if len(want) == 0 {
		return
	}
	l.note("try to close")
	l.allowed(Failure(l.Store.CloseAccount(l.Ctx, request)), false)
	request.Preview = true
	var got []billing.ReasonCode
	for _, o := range Must(l.Store.CloseAccount(l.Ctx, request)).Obstacles {
		if slices.Contains([]billing.ReasonCode{closure.ResourcesRunning, closure.SubscriptionsRunning, closure.CreditLeft}, o.Code) {
			got = append(got, o.Code)
		}
	}
	l.agree("what keeps it open", got, want)
}

// leave ends a life: the account is closed, sometimes reopened for a while, and erased.
func (l *life) leave() {
	if l.close(); l.oneIn(2) {
		l.note("reopen")
		Must(l.Store.ReopenAccount(l.Ctx, farewell))
		l.did(reopened)
		for range 6 {
			l.step()
		}
		l.close()
	}
	l.note("erase")
	l.agree("the name", Must(l.Store.EraseAccount(l.Ctx, farewell)).Account.Name, "[erased]")
	l.allowed(Failure(l.Store.ReopenAccount(l.Ctx, farewell)), false)
	l.did(erased)
	l.settleDown()
	l.compareBills()
	for _, v := range Must(l.Store.Invoices(l.Ctx, customer, billing.Paging{Limit: billing.MaxPageSize})).Items {
		l.agree("the buyer on "+v.ID.String(), v.Parties.Buyer.Name, customer)
	}
}

func (l *life) close() {
	m := l.model
	l.compareBills()
	l.windDown()
	if m.cash.Cmp(whole(1)) > 0 || m.debt().Cmp(whole(1)) > 0 {
		l.allowed(Failure(l.Store.CloseAccount(l.Ctx, farewell)), false)
	}
	if sum := round(m.cash, 2, "down"); sum.Sign() > 0 { // Less than a cent can stay.
		l.allowed(Failure(l.Store.PayOut(l.Ctx, accounting.Payout{Account: customer, Amount: amount(sum)})), m.payOut(sum))
	} else if sum.Sign() < 0 && l.oneIn(2) {
		l.TopUp(customer, amount(negate(sum)).String())
		m.receive(negate(sum))
	} else if sum.Sign() < 0 {
		l.writeOff(nil)
	}
	l.settleDown()

	l.note("close")
	l.sequel = nil
	l.allowed(Failure(l.Store.CloseAccount(l.Ctx, farewell)), true)
	m.forfeitCredit()
	l.readInvoices()
	l.invoice()
	l.agree("the remainder is small", m.absorbRemainder(), true)
	l.agree("something is not invoiced", slices.ContainsFunc(m.sales, sale.charges), false)
	l.did(closed)
	l.settleDown()

	l.allowed(Failure(l.Store.TopUp(l.Ctx, accounting.TopUp{Account: customer, Amount: Money("1")})), false)
	n := accounting.NewResource{ID: "late", Account: customer, Product: billing.ProductID(m.products[0].cycle)}
	l.allowed(Failure(l.Store.CreateResource(l.Ctx, n)), false)
	if r, ok := l.someResource(); ok {
		late := l.Event(billing.ResourceID(r.id), "work", stamp(r.releasedAt), `{"n": 1}`)
		l.agree("late usage is accepted", Must(l.Store.Ingest(l.Ctx, []metering.IncomingEvent{late}))[0].Err == nil, false)
	}
}

// windDown ends all that runs, and waits for the last bills.
func (l *life) windDown() {
	m := l.model
	for _, r := range m.holders {
		if r.foreign && r.releasedAt == never {
			l.releaseOne(r)
		}
	}
	for _, r := range m.resources {
		if r.releasedAt == never {
			l.releaseOne(r)
		}
	}
	for _, c := range m.commitments {
		l.endCommitmentAt(c, c.bounds[max(slices.IndexFunc(c.bounds, func(t instant) bool { return t > m.now })-1, 0)])
		l.settleDown()
	}
	for _, s := range m.running() {
		l.cancelOne(s)
		l.settleDown()
		l.allowed(Failure(l.Store.SetRenewal(l.Ctx, billing.SubscriptionID(s.id), "none", 1)), m.setMode(s, "none", 1))
	}
	l.settleDown()
	last := m.products[len(m.products)-1] // It has the longest periods. Usage can be dated an hour ahead.
	l.passTo(last.periods[last.index(m.now+hour)].end + 3*hour)
	l.compare()
}
