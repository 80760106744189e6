package wallet

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
)

// CheckExpiry refuses an expiry on a top-up of cash, and one on credit that is not in the future. Zero means never.
func CheckExpiry(isCredit bool, expiresAt, now time.Time) error {
	switch {
	case expiresAt.IsZero():
		return nil
	case !isCredit:
		return billing.Invalidf("expires_at", "is for credit only; cash never expires")
	case !expiresAt.After(now):
		return billing.Invalidf("expires_at", "must be after the current time, %s", now.Format(time.RFC3339))
	}
	return nil
}

// CheckCash refuses to pay out more than the wallet's cash. Credit is never paid out.
func (w *Wallet) CheckCash(amount money.Amount) error {
	if cash := max(w.Cash, 0); amount > cash {
		return billing.Refuse(billing.Because(billing.NotEnoughCash, "the account has only %s in cash", cash).
			About("amount", amount.String(), cash.String()))
	}
	return nil
}

// CheckLimit refuses a balance that is beyond the range of an amount.
func (w *Wallet) CheckLimit() error {
	if _, err := money.Sum(w.Cash, w.Credit()); err != nil {
		return billing.Refuse(billing.Because(billing.OverBalanceLimit,
			"the balance cannot exceed %s in either direction", money.Limit).About("balance", "", money.Limit.String()))
	}
	return nil
}
