package invoices

import (
	"math"
	"slices"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/billing/subscription"
	"meterbook/store/db"
)

// Both queries have the same columns. Only a bill for nothing has no entry.
const (
	selectPosted = `SELECT e.id, e.kind, e.at, e.cash + e.credit, e.balance, e.bill_id, e.order_id,
		COALESCE(b.product, o.product), COALESCE(b.version, o.version), COALESCE(b.period_start, o.covers_start),
		COALESCE(b.period_end, o.covers_end), e.revenue, e.tax, b.tax_rate, o.working
		FROM entries e LEFT JOIN bills b ON b.id = e.bill_id LEFT JOIN orders o ON o.id = e.order_id WHERE `
	selectFreeBills = `SELECT 0, CASE WHEN revision = 0 THEN 'bill' ELSE 'adjustment' END, issued_at, 0, 0, id, 0,
		product, version, period_start, period_end, 0, 0, tax_rate, NULL
		FROM bills b WHERE total = 0 AND NOT EXISTS (SELECT 1 FROM entries e WHERE e.bill_id = b.id) AND `

	postedInRange = selectPosted + `e.account_id = $1 AND e.id > $2 AND e.id <= $3 ORDER BY e.id`
)

type itemRow struct {
	invoice.Item
	working subscription.Working
}

func itemColumns(r *itemRow) []any {
	return []any{
		&r.Entry, &r.Kind, &r.At, &r.Amount, &r.Balance, &r.Bill, &r.Order,
		&r.Product, &r.Version, &r.Covers.Start, &r.Covers.End, &r.Net, &r.Tax, &r.Rate, db.JSON(&r.working),
	}
}

func readItems(tx *db.Tx, query string, args ...any) (items []invoice.Item, err error) {
	err = db.Each(tx, itemColumns, func(r itemRow) error {
		if r.Order != 0 {
			r.Rate = r.working.Terms.Tax
			r.RefundNet, r.RefundTax = r.working.RefundedTax-r.working.Refunded, -r.working.RefundedTax
		}
		items = append(items, r.Item)
		return nil
	}, query, args...)
	return items, err
}

// Recent returns an account's items from the first that an invoice, which may be blank, does not cover. It may cover
// some of the later ones. Those with ledger entries come first, in the ledger's order.
func Recent(tx *db.Tx, account billing.AccountID, v invoice.Invoice) ([]invoice.Item, error) {
	return between(tx, account, v, math.MaxInt64, math.MaxInt64)
}

// RecentAt returns what Recent gave for an invoice once the one after it had been issued.
func RecentAt(tx *db.Tx, v, next invoice.Invoice) ([]invoice.Item, error) {
	return between(tx, next.Account, v, next.LastEntry, next.Cutoff.LastFreeBill)
}

func between(
	tx *db.Tx, account billing.AccountID, v invoice.Invoice, lastEntry billing.EntryID, lastFreeBill billing.BillID,
) ([]invoice.Item, error) {
	afterEntry, afterBill := v.CoveredThrough()
	posted, err := readItems(tx, postedInRange, account, afterEntry, lastEntry)
	if err != nil {
		return nil, err
	}
	free, err := readItems(tx, selectFreeBills+`account_id = $1 AND id > $2 AND id <= $3 ORDER BY id`,
		account, afterBill, lastFreeBill)
	return append(posted, free...), err
}

// HasItemsAfter reports whether an account has a later ledger entry than one, or a later bill without an entry.
func HasItemsAfter(tx *db.Tx, account billing.AccountID, entry billing.EntryID, freeBill billing.BillID) (bool, error) {
	return db.Value[bool](tx, `SELECT EXISTS (SELECT 1 FROM entries WHERE account_id = $1 AND id > $2)
		OR EXISTS (`+selectFreeBills+`account_id = $1 AND id > $3)`, account, entry, freeBill)
}

// ItemsOf returns what an issued invoice holds, with its rounding entry.
func ItemsOf(tx *db.Tx, v invoice.Invoice) ([]invoice.Item, error) {
	if v.IsStatement() {
		return itemsOfStatement(tx, v)
	}
	before, err := previous(tx, v)
	if err != nil {
		return nil, err
	}
	recent, err := RecentAt(tx, before, v)
	return slices.DeleteFunc(recent, func(i invoice.Item) bool { return before.Covers(i) || !v.Covers(i) }), err
}

// itemsOfStatement returns a range of the ledger, and the bills without an entry that were issued in the month.
func itemsOfStatement(tx *db.Tx, v invoice.Invoice) ([]invoice.Item, error) {
	posted, err := readItems(tx, postedInRange, v.Account, v.AfterEntry, v.LastEntry)
	if err != nil {
		return nil, err
	}
	free, err := readItems(tx,
		selectFreeBills+`account_id = $1 AND issued_at >= $2 AND issued_at < $3 ORDER BY issued_at, id`,
		v.Account, v.Period.Start, v.Period.End)
	return append(posted, free...), err
}

// ItemOfBill returns a bill that is known to exist, as an item.
func ItemOfBill(tx *db.Tx, id billing.BillID) (invoice.Item, error) {
	item, found, err := db.One(tx, itemColumns, selectPosted+`e.bill_id = $1`, id)
	if err == nil && !found {
		item, _, err = db.One(tx, itemColumns, selectFreeBills+`id = $1`, id)
	}
	return item.Item, err
}

// ItemOfOrder returns an order that is known to exist, as an item without its tax rate.
func ItemOfOrder(tx *db.Tx, id billing.OrderID) (invoice.Item, error) {
	item, _, err := db.One(tx, itemColumns, selectPosted+`e.order_id = $1`, id)
	return item.Item, err
}
