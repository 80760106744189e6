package invoicing

import (
	"cmp"
	"slices"
	"sort"
	"time"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/billing/report"
	"meterbook/billing/wallet"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/txn"
)

// LoadMonth returns an account's part of a month's reports, given all its invoices. The account must have been read in
// the same transaction.
func LoadMonth(o *txn.Op, a billing.Account, month time.Time, all []invoice.Invoice) (*report.AccountMonth, error) {
	m := report.NewAccountMonth(a, month, o.Catalog.Zone(a.Currency), all)
	after, last := m.EntryRange()
	entries, errEntries := ledger.Between(o.Tx, a.ID, after, last)
	moved, errMoved := ledger.MovedAfter(o.Tx, a.ID, last)
	orders, errOrders := ledger.OfOrders(o.Tx, a.ID)
	m.Fill(entries, moved, orders)
	return m, cmp.Or(errEntries, errMoved, errOrders)
}

// LoadInvoicedMonths is LoadMonth for the month of each of the invoices. It reads the ledger once.
func LoadInvoicedMonths(o *txn.Op, a billing.Account, all []invoice.Invoice) ([]*report.AccountMonth, error) {
	if len(all) == 0 {
		return nil, nil
	}
	entries, err := ledger.Between(o.Tx, a.ID, 0, ledger.Latest)
	orders := slices.DeleteFunc(slices.Clone(entries), func(e report.Entry) bool { return e.Order == 0 })
	firstAfter := func(id billing.EntryID) int {
		return sort.Search(len(entries), func(i int) bool { return entries[i].ID > id })
	}
	months := make([]*report.AccountMonth, len(all))
	for i, v := range all {
		months[i] = report.NewAccountMonth(a, report.MonthOf(v), o.Catalog.Zone(a.Currency), all)
		after, last := months[i].EntryRange()
		end := firstAfter(last)
		var moved wallet.Postings
		for _, e := range entries[end:] {
			moved.Cash += e.Cash
			moved.Credit += e.Credit
		}
		months[i].Fill(entries[min(firstAfter(after), end):end], moved, orders)
	}
	return months, err
}
