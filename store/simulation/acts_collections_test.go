package simulation

import (
	"meterbook/billing"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

func (l *life) changePaymentDays(*product) {
	if l.onTerms {
		l.setPaymentDays(pick(l.dice, 0, 2, 7, 30, 45))
	}
}

func (l *life) setPaymentDays(days int) {
	l.note("payment days %d", days)
	Must(l.Store.EditAccount(l.Ctx, customer, func(a *billing.Account) { a.PaymentDays = days }))
	l.model.setPaymentDays(days)
}

// pause starts a pause of collections, moves its end, or ends it early.
func (l *life) pause(*product) {
	m := l.model
	if m.isPaused() && l.oneIn(2) {
		l.note("resume collections")
		Must(l.Store.ResumeCollections(l.Ctx, customer, "solved"))
		m.pausedUntil = m.now
	} else if m.overdueSince != never || l.oneIn(2) {
		m.pausedUntil = m.now + tick*(1+l.Int64N(l.length/12/tick))
		l.note("pause collections until %s", stamp(m.pausedUntil))
		Must(l.Store.PauseCollections(l.Ctx, accounting.PauseRequest{Account: customer, Until: timeOf(m.pausedUntil), Reason: "in doubt"}))
		l.did(paused)
	}
}
