package report

import (
	"math"
	"time"

	"meterbook/billing"
	"meterbook/billing/business"
	"meterbook/billing/calendar"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// Entry is a ledger entry, with what its bill or order was for.
type Entry struct {
	wallet.Entry
	Product      billing.ProductID
	Covers       calendar.Period
	Subscription billing.SubscriptionID
	Cancels      bool // It is the order that cancelled its subscription.
}

// item returns what an invoice needs to know of the entry in order to name it, and to put it in a month.
func (e Entry) item() invoice.Item {
	return invoice.Item{Entry: e.ID, Kind: e.Kind, At: e.At, Bill: e.Bill, Order: e.Order, Covers: e.Covers}
}

// AccountMonth is one account's part of a month's reports. Make it with NewAccountMonth, and complete it with Fill.
type AccountMonth struct {
	Account billing.Account
	Invoice invoice.Invoice // Zero if the month has none, or none yet.
	Entries []Entry

	month        time.Time
	zone         *time.Location
	period       calendar.Period
	earlier      []invoice.Invoice
	previous     invoice.Invoice
	closed       bool // The account has an invoice for this month or a later one.
	cash, credit money.Amount
	orders       []Entry
}

// NewAccountMonth starts a month, given by its start in UTC, from all the account's invoices, oldest first.
func NewAccountMonth(a billing.Account, month time.Time, zone *time.Location, all []invoice.Invoice) *AccountMonth {
	m := &AccountMonth{Account: a, month: month, zone: zone, period: Period(month, zone)}
	for i, v := range all {
		switch MonthOf(v).Compare(month) {
		case -1:
			m.earlier, m.previous = all[:i+1], v
		case 0:
			m.Invoice, m.period, m.zone, m.closed = v, v.Period, v.Location(), true
		default:
			m.closed = true
		}
	}
	return m
}

// Period returns a month, given by its start in UTC, as it falls in a zone.
func Period(month time.Time, zone *time.Location) calendar.Period {
	return calendar.Month.At(month.AddDate(0, 0, 14), zone)
}

// MonthOf returns the start of an invoice's month in UTC.
func MonthOf(v invoice.Invoice) time.Time { return business.MonthOf(v.Month(), time.UTC) }

// EntryRange returns a range of the ledger that has all the month's entries. Those before it are of earlier months, and
// those after it of later ones.
func (m *AccountMonth) EntryRange() (after, last billing.EntryID) {
	after, _ = m.previous.CoveredThrough()
	if !m.closed {
		return after, math.MaxInt64
	}
	return after, max(m.previous.LastEntry, m.Invoice.LastEntry)
}

// Fill takes the entries in EntryRange, the cash and credit that those after it moved, and the entries of all the
// account's orders, oldest first.
func (m *AccountMonth) Fill(inRange []Entry, after wallet.Postings, orders []Entry) {
	m.cash, m.credit = m.Account.Cash-after.Cash, m.Account.Credit-after.Credit
	m.orders = orders
	for _, e := range inRange {
		switch m.compare(e) {
		case 0:
			m.Entries = append(m.Entries, e)
		case 1:
			m.cash -= e.Cash
			m.credit -= e.Credit
		}
	}
}

// compare returns -1, 0 or 1 for an entry of an earlier month, of this one, or of a later one. An entry that is not
// invoiced yet is of the month whose invoice it waits for.
func (m *AccountMonth) compare(e Entry) int {
	item := e.item()
	switch {
	case m.previous.Covers(item):
		return -1
	case m.Invoice.Covers(item):
		return 0
	case m.closed:
		return 1
	}
	return business.MonthOf(m.previous.PendingMonth(item, m.zone), time.UTC).Compare(m.month)
}
