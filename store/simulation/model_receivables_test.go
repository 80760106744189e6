package simulation

import (
	"slices"
	"time"
)

// issued is an invoice. One that was issued without payment terms has no due date of its own.
type issued struct {
	at, due            instant
	total, collectable number
}

// receivable is an unpaid invoice. Owed settles it together with the older ones, which money pays first.
type receivable struct {
	issued
	owed number
}

func (m *model) debt() number { return most(negate(m.cash), zero) }

// daysAfter keeps the time of day. A time that the clock skips or repeats is resolved as the standard library does.
func (m *model) daysAfter(t instant, days int) instant {
	return time.Unix(t, 0).In(m.zone).AddDate(0, 0, days).Unix()
}

// issue records an invoice for the months before an end. A refund that undid a write-off lowers its total, but not
// what must be paid to settle it.
func (m *model) issue(end instant, total number) {
	v := issued{at: m.now, total: total, collectable: total}
	m.withheld = slices.DeleteFunc(m.withheld, func(s sale) bool {
		if s.at < end {
			v.collectable = add(v.collectable, s.net)
		}
		return s.at < end
	})
	if m.paymentDays > 0 {
		v.due = m.daysAfter(m.now, m.paymentDays)
	}
	m.invoices, m.invoicedTo = append(m.invoices, v), end
}

// receivables returns the unpaid invoices, the newest first. It counts no payments, but goes back from the balance:
// what is owed for an invoice is the debt without all that was charged after it.
func (m *model) receivables() (unpaid []receivable) {
	if m.debt().Cmp(m.rounding) <= 0 {
		return nil
	}
	owed := m.debt()
	for _, s := range slices.Concat(m.sales, m.withheld) {
		owed = sub(owed, add(s.net, s.tax))
	}
	for _, v := range slices.Backward(m.invoices) {
		if v.due == never && m.paymentDays > 0 {
			v.due = v.at + span(m.paymentDays)*day
		}
		if v.total.Sign() > 0 && owed.Cmp(m.rounding) > 0 {
			unpaid = append(unpaid, receivable{v, owed})
		}
		owed = sub(owed, most(v.collectable, zero))
	}
	return unpaid
}

// owed returns the payment that would end the account's being overdue.
func (m *model) owed() number {
	owed := zero
	if m.cash.Sign() >= 0 { // Credit and debt never exist together, so the cash tells.
		return owed
	}
	if m.paymentDays == 0 || m.creditLimit.Sign() > 0 {
		owed = sub(m.debt(), most(m.creditLimit, m.carried))
	}
	if m.paymentDays > 0 || m.carried.Sign() > 0 {
		for _, v := range m.receivables() {
			if v.due != never && v.due <= m.now {
				owed = most(owed, least(v.owed, m.debt()))
			}
		}
	}
	if owed.Cmp(m.rounding) <= 0 {
		return zero
	}
	return owed
}

// canOrder reports whether the balance, or the payment terms, cover a price.
func (m *model) canOrder(price number) bool {
	funds := add(add(m.cash, m.credit()), m.rounding)
	switch {
	case m.paymentDays == 0:
		return price.Cmp(funds) <= 0
	case m.overdueSince != never && !m.isPaused() && m.owed().Sign() > 0:
		return false
	}
	return m.creditLimit.Sign() == 0 || price.Cmp(add(funds, m.creditLimit)) <= 0
}

// setPaymentDays carries the debt of an account that leaves its terms, until its invoices would have been due.
func (m *model) setPaymentDays(days int) {
	if days == m.paymentDays {
		return
	}
	before := m.paymentDays
	if m.paymentDays, m.carried = days, zero; days > 0 {
		return
	}
	if m.carried = m.debt(); m.creditLimit.Sign() > 0 {
		m.carried = least(m.carried, m.creditLimit)
	}
	year, month, _ := face(m.now, m.zone).Date()
	m.carriedUntil = m.daysAfter(reaches(time.Date(year, month+1, 1, 0, 0, 0, 0, time.UTC), m.zone), before)
	for _, v := range m.receivables() {
		m.carriedUntil = max(m.carriedUntil, v.due)
	}
}

func (m *model) endCarriedDebt() {
	if m.cash.Sign() >= 0 || m.now >= m.carriedUntil {
		m.carried = zero
	}
}

// newestInvoice returns the status and the amount due of the last invoice.
func (m *model) newestInvoice() (status string, due number) {
	unpaid := m.receivables()
	if len(unpaid) == 0 || unpaid[0].total != m.invoices[len(m.invoices)-1].total {
		return "paid", zero
	}
	v := unpaid[0]
	due = least(v.owed, v.total)
	if status = "open"; v.due == never && m.overdueSince != never || v.due != never && v.due <= m.now {
		status = "overdue"
	}
	return status, due
}
