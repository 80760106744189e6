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
		return []any{&g.ID, &g.Amount, &g.Remaining, &g.Lapsed, &g.GrantedAt, &g.ExpiresAt, &g.Entry, &g.Reversed}
	}, `SELECT id, amount, remaining, lapsed, granted_at, expires_at, entry_id, reversed
		FROM grants WHERE account_id = $1 ORDER BY id`, account)
}

// Wallet is a wallet that remembers what is stored, so that Save writes only the changes.
type Wallet struct {
	wallet.Wallet
	account billing.AccountID
	grants  []wallet.Grant
	debts   []wallet.Debt
	// lacksDebts says that it has only the debts that were added since it was loaded.
	lacksDebts bool
}

// LoadWallet loads an account's wallet.
func LoadWallet(tx *db.Tx, a billing.Account) (*Wallet, error) {
	w, err := LoadWalletToCharge(tx, a)
	if err != nil {
		return nil, err
	}
	return w, w.LoadDebts(tx)
}

// LoadWalletToCharge loads a wallet without its debts, of which an account on payment terms can have thousands. It can
// only be charged new bills, until LoadDebts is called.
func LoadWalletToCharge(tx *db.Tx, a billing.Account) (*Wallet, error) {
	grants, err := Grants(tx, a.ID)
	return &Wallet{
		Wallet:  wallet.Wallet{Cash: a.Cash, Grants: slices.Clone(grants), Leeway: a.Standing.Rounding},
		account: a.ID, grants: grants, lacksDebts: a.Cash < 0,
	}, err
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
		if err := tx.Send(`UPDATE grants SET remaining = $2, lapsed = $3, entry_id = $4, reversed = $5, expires_at = $6
			WHERE id = $1`, g.ID, g.Remaining, g.Lapsed, db.Null(g.Entry), g.Reversed, g.ExpiresAt); err != nil {
			return err
		}
	}
	for _, use := range w.Uses {
		if err := tx.Send(`INSERT INTO credit_uses (bill_id, grant_id, amount) VALUES ($1, $2, $3)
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
