package invoicing

import (
	"cmp"
	"time"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/billing/report"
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
