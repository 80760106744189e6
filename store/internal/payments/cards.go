package payments

import (
	"meterbook/billing"
	"meterbook/billing/payment"
	"meterbook/store/db"
)

// SaveCard writes an account's card. It is read with the account.
func SaveCard(tx *db.Tx, account billing.AccountID, c payment.Card) error {
	if !c.IsSaved() && c.Charge == 0 {
		return tx.Exec(`UPDATE accounts SET card = NULL WHERE id = $1`, account)
	}
	return tx.Exec(`UPDATE accounts SET card = $2 WHERE id = $1`, account, db.JSON(c))
}

// WithdrawConsent keeps the payments that have not succeeded yet from saving a card.
func WithdrawConsent(tx *db.Tx, account billing.AccountID) error {
	return tx.Exec(`UPDATE payments SET consent = '' WHERE account_id = $1 AND state <> $2`, account, payment.Succeeded)
}

// QueueDetach queues a saved card to be detached at Stripe.
func QueueDetach(tx *db.Tx, method payment.Ref) error {
	return tx.Exec(`INSERT INTO discarded_cards (method) VALUES ($1) ON CONFLICT DO NOTHING`, method)
}

// CardsToDetach returns up to limit cards that are to be detached at Stripe.
func CardsToDetach(tx *db.Tx, limit int) ([]payment.Ref, error) {
	return db.Values[payment.Ref](tx, `SELECT method FROM discarded_cards ORDER BY method LIMIT $1`, limit)
}

// MarkDetached records that Stripe has detached a card.
func MarkDetached(tx *db.Tx, method payment.Ref) error {
	return tx.Exec(`DELETE FROM discarded_cards WHERE method = $1`, method)
}
