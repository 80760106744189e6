package invoice

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/wallet"
)

// An account's items do not arrive in the order of their months: April's last bill follows a top-up of 1 May. So no
// item records its invoice. Each invoice records how far the items had got, and that and its month decide what it
// covers. Both only move forward, so whatever one invoice covers the next does too, and it holds only the rest.

// Cutoff is what an invoice records, besides its LastEntry, of how far its account's items had got. It is stored as
// JSON, so the names are fixed. A statement has none.
type Cutoff struct {
	// LastFreeBill is the account's last bill that had no ledger entry.
	LastFreeBill billing.BillID `json:"last_free_bill,omitempty"`
	// No entry through AllEntries, and no such bill through AllFreeBills, was left for a later invoice. They only
	// save reading those again.
	AllEntries   billing.EntryID `json:"all_entries,omitempty"`
	AllFreeBills billing.BillID  `json:"all_free_bills,omitempty"`
}

// Middle returns the time that puts a billing period in a month. A period that is in another zone than the invoice
// can straddle two months, and belongs to the one that has most of it.
func Middle(p calendar.Period) time.Time { return p.Start.Add(p.Length() / 2) }

// incurredAt returns the time that puts an item in a month.
func (i Item) incurredAt() time.Time {
	switch {
	case i.Kind == wallet.Rounding:
		return time.Time{} // It is the last entry of the invoice that it rounds, whatever the date.
	case i.Bill != 0:
		return calendar.Earlier(Middle(i.Covers), i.At)
	}
	return i.At
}

// Covers reports whether an item of the account is on this invoice or an earlier one. The zero value covers nothing.
func (v Invoice) Covers(i Item) bool {
	switch {
	case v.IsStatement() && i.Entry == 0:
		return i.At.Before(v.Period.End)
	case v.IsStatement():
		return i.Entry <= v.LastEntry
	case i.Entry == 0:
		return i.Bill <= v.Cutoff.LastFreeBill && i.incurredAt().Before(v.Period.End)
	}
	return i.Entry <= v.LastEntry && i.incurredAt().Before(v.Period.End)
}

// CoveredThrough returns an entry, and a bill without one, up to which the invoice covers them all.
func (v Invoice) CoveredThrough() (billing.EntryID, billing.BillID) {
	if v.IsStatement() {
		return v.LastEntry, 0
	}
	return v.Cutoff.AllEntries, v.Cutoff.AllFreeBills
}

// Pending returns the items that the invoice does not cover.
func (v Invoice) Pending(items []Item) []Item {
	return slices.DeleteFunc(slices.Clone(items), v.Covers)
}

// PendingMonth returns the Month of the invoice that an item which v does not cover waits for.
func (v Invoice) PendingMonth(i Item, zone *time.Location) time.Time {
	return Invoice{Period: v.NextPeriod(v.PendingSince(i), zone)}.Month()
}

// PendingSince returns a time in the month whose invoice a pending item waits for. That is its own month, unless v
// has closed it. It is then the month in which the item was issued.
func (v Invoice) PendingSince(i Item) time.Time {
	if at := i.incurredAt(); !at.Before(v.Period.End) {
		return at
	}
	return calendar.Later(i.At, v.Period.End)
}

// NextMonth returns the month of the invoice that follows v, or the zero value if v covers all the items. A month in
// which nothing happened has no invoice.
func (v Invoice) NextMonth(items []Item, zone *time.Location) calendar.Period {
	var first time.Time
	for _, item := range items {
		if !v.Covers(item) {
			first = calendar.Soonest(first, v.PendingSince(item))
		}
	}
	if first.IsZero() {
		return calendar.Period{}
	}
	return v.NextPeriod(first, zone)
}

// Through returns the last ledger entry and the last bill without one, among those that v knew of and some more items.
func (v Invoice) Through(items []Item) (lastEntry billing.EntryID, lastFreeBill billing.BillID) {
	lastEntry, lastFreeBill = v.LastEntry, v.Cutoff.LastFreeBill
	for _, item := range items {
		if item.Entry != 0 {
			lastEntry = max(lastEntry, item.Entry)
		} else {
			lastFreeBill = max(lastFreeBill, item.Bill)
		}
	}
	return lastEntry, lastFreeBill
}

// cutAfter records how far the items go, and which of them v leaves for a later invoice.
func (v *Invoice) cutAfter(items []Item) {
	c := &v.Cutoff
	v.LastEntry, c.LastFreeBill = v.Through(items)
	c.AllEntries, c.AllFreeBills = v.LastEntry, c.LastFreeBill
	for _, item := range v.Pending(items) {
		if item.Entry != 0 {
			c.AllEntries = min(c.AllEntries, item.Entry-1)
		} else {
			c.AllFreeBills = min(c.AllFreeBills, item.Bill-1)
		}
	}
}

// maxDelay is how long after its month an invoice waits for that month's bills.
const maxDelay = 5 * 24 * time.Hour

// Unsettled is a billing period that awaits rating.
type Unsettled struct {
	calendar.Period
	DueAt time.Time
}

// NextCheck returns when a month can be invoiced, or must be looked at again: once the next of its periods is due, and
// at its deadline at the latest. Busy says that one of them is due now, so that its bill is a moment away.
func NextCheck(month calendar.Period, unsettled []Unsettled, now time.Time) (at time.Time, busy bool) {
	var next time.Time
	for _, p := range unsettled {
		if Middle(p.Period).Before(month.End) {
			next = calendar.Soonest(next, p.DueAt)
		}
	}
	if next.IsZero() {
		return month.End, false
	}
	return calendar.Earlier(next, month.End.Add(maxDelay)), !next.After(now)
}
