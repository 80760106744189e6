package ledger

import (
	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/payment"
	"meterbook/billing/wallet"
	"meterbook/store/db"
)

// Original returns one of an account's entries, with what has been taken back of it by the entries before another.
func Original(tx *db.Tx, account billing.AccountID, id, before billing.EntryID) (wallet.Original, bool, error) {
	e, err := Entry(tx, id)
	if err != nil || e.Account != account {
		return wallet.Original{}, false, err
	}
	o := wallet.Original{Entry: e}
	if o.Reversed, err = reversedOf(tx, e, before); err != nil {
		return o, false, err
	}
	o.ByCard, err = db.Value[bool](tx, `SELECT EXISTS (SELECT 1 FROM payment_entries WHERE entry_id = $1)`, id)
	return o, true, err
}

// Latest stands for a place after every entry.
const Latest billing.EntryID = 1<<63 - 1

func reversedOf(tx *db.Tx, e wallet.Entry, before billing.EntryID) (money.Amount, error) {
	return db.Value[money.Amount](tx, `SELECT CAST(SUM(amount) AS BIGINT) FROM entry_reversals
		WHERE account_id = $1 AND original_id = $2 AND entry_id < $3`, e.Account, e.ID, before)
}

// WriteOffs returns an account's write-offs, oldest first.
func WriteOffs(tx *db.Tx, account billing.AccountID) ([]wallet.Original, error) {
	all, err := db.All(tx, func(o *wallet.Original) []any { return entries.Columns(&o.Entry) },
		entries.Select+` WHERE account_id = $1 AND kind = 'write_off' ORDER BY id`, account)
	for i := 0; i < len(all) && err == nil; i++ {
		all[i].Reversed, err = reversedOf(tx, all[i].Entry, Latest)
	}
	return all, err
}

// AddReversal records what an entry takes back of an earlier one.
func AddReversal(tx *db.Tx, e wallet.Entry, part wallet.Part) error {
	return tx.Exec(`INSERT INTO entry_reversals (account_id, original_id, entry_id, amount) VALUES ($1, $2, $3, $4)`,
		e.Account, part.Original, e.ID, part.Amount)
}

// Reversal is what one entry takes back of another.
type Reversal struct {
	wallet.Part
	Entry billing.EntryID
}

// Reversals returns all that an account's entries have taken back, oldest first.
func Reversals(tx *db.Tx, account billing.AccountID) ([]Reversal, error) {
	return db.All(tx, func(r *Reversal) []any { return []any{&r.Entry, &r.Original, &r.Amount} },
		`SELECT entry_id, original_id, amount FROM entry_reversals WHERE account_id = $1 ORDER BY entry_id, original_id`,
		account)
}

// CreditUses saves the wallet, and returns what its grants have paid of its bills.
func (w *Wallet) CreditUses(tx *db.Tx) (wallet.CreditUses, error) {
	if err := w.Save(tx); err != nil {
		return nil, err
	}
	return db.All(tx, func(u *wallet.PeriodUse) []any { return []any{&u.Grant, &u.Bill, &u.Amount, &u.FirstBill} },
		`SELECT u.grant_id, u.bill_id, u.amount, CASE WHEN b.revision = 0 THEN b.id ELSE b.adjusts END
		FROM bills b JOIN credit_uses u ON u.bill_id = b.id WHERE b.account_id = $1 ORDER BY u.bill_id DESC`, w.account)
}

// OfPeriod returns the entries of the bills of the period that a bill began, oldest first.
func OfPeriod(tx *db.Tx, first billing.BillID) ([]wallet.Entry, error) {
	return db.All(tx, entries.Columns, entries.Select+` WHERE bill_id IN (SELECT b.id FROM bills f JOIN bills b
		ON b.account_id = f.account_id AND b.product = f.product AND b.period_start = f.period_start WHERE f.id = $1)
		ORDER BY id`, first)
}

// OfOrder returns the entry of an order that is known to exist.
func OfOrder(tx *db.Tx, id billing.OrderID) (wallet.Entry, error) {
	e, _, err := db.One(tx, entries.Columns, entries.Select+` WHERE order_id = $1`, id)
	return e, err
}

// OfCardReversal returns the entry that took a card's refund or dispute out of the balance, if there is one.
func OfCardReversal(tx *db.Tx, token payment.Token) ([]wallet.Entry, error) {
	return db.All(tx, entries.Columns,
		entries.Select+` WHERE id IN (SELECT entry_id FROM payment_entries WHERE token = $1 AND NOT inward)`, token)
}
