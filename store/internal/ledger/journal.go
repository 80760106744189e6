package ledger

import (
	"meterbook/billing"
	"meterbook/billing/report"
	"meterbook/billing/wallet"
	"meterbook/store/db"
)

const selectJournal = `SELECT e.id, e.account_id, e.kind, e.at, e.bill_id, e.order_id, e.note, e.cash, e.credit, e.bank,
	e.promotions, e.revenue, e.tax, e.balance, COALESCE(b.product, o.product), COALESCE(b.period_start, o.covers_start),
	COALESCE(b.period_end, o.covers_end), o.subscription_id, COALESCE(o.units = 0, FALSE)
	FROM entries e LEFT JOIN bills b ON b.id = e.bill_id LEFT JOIN orders o ON o.id = e.order_id WHERE `

func journalColumns(e *report.Entry) []any {
	return append(entries.Columns(&e.Entry), &e.Product, &e.Covers.Start, &e.Covers.End, &e.Subscription, &e.Cancels)
}

// Between returns an account's entries after one and through another, oldest first.
func Between(tx *db.Tx, account billing.AccountID, after, last billing.EntryID) ([]report.Entry, error) {
	return db.All(tx, journalColumns, selectJournal+`e.account_id = $1 AND e.id > $2 AND e.id <= $3 ORDER BY e.id`,
		account, after, last)
}

// OfOrders returns the entries of an account's orders, oldest first.
func OfOrders(tx *db.Tx, account billing.AccountID) ([]report.Entry, error) {
	return db.All(tx, journalColumns, selectJournal+`o.account_id = $1 ORDER BY o.id`, account)
}

// MovedAfter returns the cash and the credit that an account's entries after one have moved.
func MovedAfter(tx *db.Tx, account billing.AccountID, after billing.EntryID) (wallet.Postings, error) {
	sums, _, err := db.One(tx, func(s *[2]db.Sum) []any {
		return []any{&s[0].Units, &s[0].Millionths, &s[1].Units, &s[1].Millionths}
	}, `SELECT `+db.SumOf("cash")+`, `+db.SumOf("credit")+` FROM entries WHERE account_id = $1 AND id > $2`, account, after)
	return wallet.Postings{Cash: sums[0].Amount(), Credit: sums[1].Amount()}, err
}
