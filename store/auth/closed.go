package auth

import (
	"cmp"

	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

// checkOpen refuses a closed account. The staff's team has no account, and is always open.
func checkOpen(o *txn.Op, account billing.AccountID) error {
	if account == "" {
		return nil
	}
	_, err := o.OpenAccount(account)
	return err
}

// inOpenAccount returns a user or, if their account is closed, the one that their sign-in has in an open account.
func inOpenAccount(o *txn.Op, u billing.User) (billing.User, error) {
	if closed, err := access.InClosedAccount(o.Tx, u.ID); err != nil || !closed {
		return u, err
	}
	if shutOut, err := access.IsShutOut(o.Tx, u.SignIn()); err != nil || shutOut {
		return u, cmp.Or(err, billing.ErrAccountClosed)
	}
	return access.LastOpened(o.Tx, u.SignIn())
}

// withoutShutOut leaves out the users whose sign-in has only closed accounts.
func withoutShutOut(o *txn.Op, users []billing.User) (open []billing.User, _ error) {
	for _, u := range users {
		shutOut, err := access.IsShutOut(o.Tx, u.SignIn())
		if err != nil {
			return nil, err
		}
		if !shutOut {
			open = append(open, u)
		}
	}
	return open, nil
}
