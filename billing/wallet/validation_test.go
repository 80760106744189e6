package wallet_test

import (
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

func TestOnlyCreditExpiresAndOnlyInTheFuture(t *testing.T) {
	for _, c := range []struct {
		name      string
		isCredit  bool
		expiresAt time.Time
		want      string
	}{
		{"cash", false, time.Time{}, ""},
		{"cash that expires", false, day(3), "expires_at"},
		{"credit for good", true, time.Time{}, ""},
		{"credit until tomorrow", true, day(3), ""},
		{"credit until now", true, day(2), "expires_at"},
	} {
		same(t, c.name, billing.FieldOf(wallet.CheckExpiry(c.isCredit, c.expiresAt, day(2))), c.want)
	}
}

func TestOnlyCashIsPaidOut(t *testing.T) {
	w := wallet.Wallet{Cash: 5 * unit}
	w.Grant(wallet.Grant{ID: 1, Amount: 10 * unit})
	same(t, "all of it", w.CheckCash(5*unit), "<nil>")
	same(t, "more", billing.ReasonsOf(w.CheckCash(6 * unit))[0].Limit, "5")
	same(t, "in debt", billing.ReasonsOf((&wallet.Wallet{Cash: -unit}).CheckCash(1))[0].Limit, "0")
}

func TestCreditCountsTowardTheBalanceLimit(t *testing.T) {
	w := wallet.Wallet{Cash: money.Limit}
	same(t, "at the limit", w.CheckLimit(), "<nil>")
	w.Grant(wallet.Grant{ID: 1, Amount: 1})
	same(t, "over it", billing.ReasonsOf(w.CheckLimit())[0].Code, "balance_limit")
}
