package ledger

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
	"meterbook/store/db"
)

// Grants returns all the credit that an account was ever given, oldest first.
func Grants(tx *db.Tx, account billing.AccountID) ([]wallet.Grant, error) {
	return db.Lookup(tx, func(g *wallet.Grant) []any {
		return []any{&g.ID, &g.Amount, &g.Remaining, &g.Lapsed, &g.GrantedAt, &g.ExpiresAt}
	}, `SELECT id, amount, remaining, lapsed, granted_at, expires_at FROM grants WHERE account_id = $1 ORDER BY id`,
		account)
}

// Debts returns an account's unpaid bills, oldest first.
func Debts(tx *db.Tx, account billing.AccountID) ([]wallet.Debt, error) {
	return db.All(tx, func(d *wallet.Debt) []any { return []any{&d.Bill, &d.Amount} },
		`SELECT bill_id, amount FROM debts WHERE account_id = $1 ORDER BY bill_id`, account)
}

// Wallet is a wallet that remembers what is stored, so that Save writes only the changes.
type Wallet struct {
	wallet.Wallet
	account billing.AccountID
	grants  []wallet.Grant
	debts   []wallet.Debt
}

// LoadWallet loads an account's wallet.
func LoadWallet(tx *db.Tx, a billing.Account) (*Wallet, error) {
	w := &Wallet{account: a.ID}
	var err error
	if w.grants, err = Grants(tx, a.ID); err != nil {
		return nil, err
	}
	if a.Cash < 0 {
		w.debts, err = Debts(tx, a.ID)
	}
	w.Wallet = wallet.Wallet{Cash: a.Cash, Grants: slices.Clone(w.grants), Debts: slices.Clone(w.debts)}
	return w, err
}

// InsertGrant adds a grant and sets its id. Wallet.Save writes how much of it remains.
func InsertGrant(tx *db.Tx, account billing.AccountID, g *wallet.Grant) (err error) {
	g.ID, err = db.Value[billing.GrantID](tx,
		`INSERT INTO grants (account_id, amount, remaining, lapsed, granted_at, expires_at)
		VALUES ($1, $2, 0, 0, $3, $4) RETURNING id`, account, g.Amount, g.GrantedAt, g.ExpiresAt)
	return err
}

// Save writes the grants, credit uses and debts that have changed.
func (w *Wallet) Save(tx *db.Tx) error {
	for _, g := range w.Grants {
		if slices.Contains(w.grants, g) {
			continue
		}
		if err := tx.Exec(`UPDATE grants SET remaining = $2, lapsed = $3 WHERE id = $1`,
			g.ID, g.Remaining, g.Lapsed); err != nil {
			return err
		}
	}
	for _, use := range w.Uses {
		if err := tx.Exec(`INSERT INTO credit_uses (bill_id, grant_id, amount) VALUES ($1, $2, $3)
			ON CONFLICT (bill_id, grant_id) DO UPDATE SET amount = credit_uses.amount + excluded.amount`,
			use.Bill, use.Grant, use.Amount); err != nil {
			return err
		}
	}
	err := w.saveDebts(tx)
	w.grants = slices.Clone(w.Grants)
	w.debts = slices.Clone(w.Debts)
	w.Uses = nil
	return err
}

func (w *Wallet) saveDebts(tx *db.Tx) error {
	stored := make(map[billing.BillID]money.Amount, len(w.debts))
	for _, d := range w.debts {
		stored[d.Bill] = d.Amount
	}
	for _, d := range w.Debts {
		before := stored[d.Bill]
		delete(stored, d.Bill)
		if before == d.Amount {
			continue
		}
		if err := tx.Exec(`INSERT INTO debts (bill_id, account_id, amount) VALUES ($1, $2, $3)
			ON CONFLICT (bill_id) DO UPDATE SET amount = excluded.amount`, d.Bill, w.account, d.Amount); err != nil {
			return err
		}
	}
	for paid := range stored {
		if err := tx.Exec(`DELETE FROM debts WHERE bill_id = $1`, paid); err != nil {
			return err
		}
	}
	return nil
}

// CreditSpent returns what each grant has given to some bills.
func CreditSpent(tx *db.Tx, bills []billing.BillID) (map[billing.GrantID]money.Amount, error) {
	spent := map[billing.GrantID]money.Amount{}
	for _, id := range bills {
		if err := db.Each(tx, func(u *wallet.Use) []any { return []any{&u.Grant, &u.Amount} },
			func(u wallet.Use) error {
				spent[u.Grant] += u.Amount
				return nil
			},
			`SELECT grant_id, amount FROM credit_uses WHERE bill_id = $1`, id); err != nil {
			return nil, err
		}
	}
	return spent, nil
}
