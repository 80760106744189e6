package access

import (
	"meterbook/billing"
	"meterbook/store/db"
)

// inClosedAccount is the condition that the account of the user u is closed.
const inClosedAccount = `EXISTS (SELECT 1 FROM accounts WHERE id = u.account_id AND closed_at IS NOT NULL)`

// InClosedAccount reports whether a user's account is closed.
func InClosedAccount(tx *db.Tx, id billing.UserID) (bool, error) {
	return db.Value[bool](tx, `SELECT `+inClosedAccount+` FROM users u WHERE u.id = $1`, id)
}

// IsShutOut reports whether all the accounts of a sign-in are closed.
func IsShutOut(tx *db.Tx, signIn billing.UserID) (bool, error) {
	return db.Value[bool](tx,
		`SELECT NOT EXISTS (SELECT 1 FROM users u WHERE u.id IN `+usersOfSignIn+` AND NOT `+inClosedAccount+`)`, signIn)
}

// RevokeAccess ends the sessions that are in an account, its portal links and its invitations.
func RevokeAccess(tx *db.Tx, account billing.AccountID) error {
	err := tx.Exec(`DELETE FROM tokens WHERE user_id IN (SELECT id FROM users WHERE account_id = $1)`, account)
	if err != nil {
		return err
	}
	return tx.Exec(`DELETE FROM links WHERE account_id = $1`, account)
}
