package ledger

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
	"meterbook/store/db"
)

// Debts returns an account's unpaid bills and orders, oldest first.
func Debts(tx *db.Tx, account billing.AccountID) ([]wallet.Debt, error) {
	return db.All(tx, func(d *wallet.Debt) []any { return []any{&d.Bill, &d.Order, &d.After, &d.Amount} },
		`SELECT bill_id, order_id, after_bill, amount FROM (
			SELECT bill_id, 0 AS order_id, 0 AS after_bill, amount FROM debts WHERE account_id = $1
			UNION ALL SELECT 0, order_id, after_bill, amount FROM order_debts WHERE account_id = $1
		) unpaid ORDER BY bill_id + after_bill, order_id`, account)
}

// LoadDebts completes a wallet that LoadWalletToCharge has loaded. It does nothing to one that is complete.
func (w *Wallet) LoadDebts(tx *db.Tx) (err error) {
	if !w.lacksDebts {
		return nil
	}
	if err := w.saveDebts(tx); err != nil {
		return err
	}
	w.debts, err = Debts(tx, w.account)
	w.Debts = slices.Clone(w.debts)
	w.lacksDebts = false
	return err
}

func (w *Wallet) saveDebts(tx *db.Tx) error {
	stored := make(map[wallet.Debt]money.Amount, len(w.debts))
	for _, d := range w.debts {
		stored[settled(d)] = d.Amount
	}
	for _, d := range w.Debts {
		before := stored[settled(d)]
		delete(stored, settled(d))
		if before == d.Amount {
			continue
		}
		if err := w.saveDebt(tx, d); err != nil {
			return err
		}
	}
	for paid := range stored {
		if err := w.saveDebt(tx, paid); err != nil {
			return err
		}
	}
	return nil
}

// settled returns a debt with nothing left, which identifies it.
func settled(d wallet.Debt) wallet.Debt {
	d.Amount = 0
	return d
}

func (w *Wallet) saveDebt(tx *db.Tx, d wallet.Debt) error {
	switch {
	case d.Order != 0 && d.Amount == 0:
		return tx.Send(`DELETE FROM order_debts WHERE order_id = $1`, d.Order)
	case d.Order != 0:
		return tx.Send(`INSERT INTO order_debts (order_id, account_id, after_bill, amount) VALUES ($1, $2, $3, $4)
			ON CONFLICT (order_id) DO UPDATE SET amount = excluded.amount`, d.Order, w.account, d.After, d.Amount)
	case d.Amount == 0:
		return tx.Send(`DELETE FROM debts WHERE bill_id = $1`, d.Bill)
	}
	return tx.Send(`INSERT INTO debts (bill_id, account_id, amount) VALUES ($1, $2, $3)
		ON CONFLICT (bill_id) DO UPDATE SET amount = excluded.amount`, d.Bill, w.account, d.Amount)
}

// AddOrderCredit records that credit has paid for some of an order that went on account.
func AddOrderCredit(tx *db.Tx, account billing.AccountID, paid wallet.OrderCredit) error {
	return tx.Send(`INSERT INTO order_credits (order_id, grant_id, account_id, amount) VALUES ($1, $2, $3, $4)
		ON CONFLICT (order_id, grant_id) DO UPDATE SET amount = order_credits.amount + excluded.amount`,
		paid.Order, paid.Grant, account, paid.Amount)
}

// OrderCredits returns the credit that has paid for an order since it went on account.
func OrderCredits(tx *db.Tx, order billing.OrderID) ([]wallet.OrderCredit, error) {
	return db.All(tx, func(c *wallet.OrderCredit) []any { return []any{&c.Order, &c.Grant, &c.Amount} },
		`SELECT order_id, grant_id, amount FROM order_credits WHERE order_id = $1`, order)
}
