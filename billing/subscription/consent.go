package subscription

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// CheckConsent refuses an order whose price or new expiry differs from what the buyer was shown. A nil amount or a
// zero expiry was not shown, and is not checked.
func (q Quote) CheckConsent(amount *money.Amount, expiry time.Time) error {
	switch {
	case amount != nil && *amount != q.Order.Amount:
		return billing.Refuse(billing.Because(billing.PriceMoved, "the price is now %s, not %s", q.Order.Amount, *amount).
			About("amount", amount.String(), q.Order.Amount.String()))
	case !expiry.IsZero() && !expiry.Equal(q.After.ExpiresAt):
		return billing.Refuse(billing.Because(billing.PriceMoved,
			"the subscription has changed: it would now run until %s", q.After.ExpiresAt.Format(time.RFC3339)).
			About("expiry", "", ""))
	}
	return nil
}

// CheckFunds refuses an order that the balance cannot pay.
func (q Quote) CheckFunds() error {
	if q.Short <= 0 {
		return nil
	}
	return billing.Refuse(billing.Because(billing.BalanceShort,
		"the order costs %s, and the balance is %s short", q.Order.Amount, q.Short).
		About("amount", q.Order.Amount.String(), q.Short.String()))
}

// Cart previews several orders that one wallet pays in turn. It does not change the wallet.
type Cart struct {
	Wallet *wallet.Wallet
	Quotes []Quote

	total, cash, credit money.Amount
}

// Add appends a quote, paid from what the earlier ones leave. Its Short includes what they lack too.
func (c *Cart) Add(q Quote) error {
	total, err := money.Sum(c.total, q.Order.Amount)
	if err != nil {
		return billing.Invalidf("subscriptions", "are too many: %v", err)
	}
	cash, credit, short := c.Wallet.Split(total)
	q.Pay(cash-c.cash, credit-c.credit)
	q.Short = short
	c.Quotes = append(c.Quotes, q)
	c.total, c.cash, c.credit = total, cash, credit
	return nil
}
