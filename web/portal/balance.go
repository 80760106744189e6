package portal

import (
	"meterbook/billing"
	"meterbook/billing/explore"
	"meterbook/billing/wallet"
	"meterbook/store/accounting"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

func balance(c *page.Context) (err error) {
	var b view.Balance
	if b.Grants, err = c.Store.Grants(c.Ctx, c.Account); err != nil {
		return err
	}
	if b.Entries, err = Transactions(c); err != nil {
		return err
	}
	if b.Coupons, err = c.Store.RunningCoupons(c.Ctx, c.Account); err != nil {
		return err
	}
	usage, err := LiveUsage(c, c.Account)
	if err != nil {
		return err
	}
	if usage.Deferred { // Only an account with an open commitment then waits for it.
		b.Commitments, err = c.Store.Commitments(c.Ctx, c.Account, explore.Thorough)
	} else {
		b.Commitments, err = c.Store.CommitmentsWith(c.Ctx, c.Account, usage.Estimate)
	}
	if err != nil {
		return err
	}
	return c.Show(view.BalanceWithContractsPage(c.Page, b))
}

// Transactions returns the page of the account's ledger that the address asks for.
func Transactions(c *page.Context) (billing.Page[wallet.Entry], error) {
	if view.HidesBills(c.Page) {
		return c.Store.LedgerWithoutBills(c.Ctx, c.Account, c.Paging(true))
	}
	return c.Store.Ledger(c.Ctx, c.Account, c.Paging(true))
}

func redeemCoupon(c *page.Context) error {
	entry := accounting.CouponEntry{Code: page.Field[billing.CouponCode](c, "code"), Client: c.Client()}
	if _, err := c.Store.RedeemCoupon(c.Ctx, c.Account, entry, c.Key()); err != nil {
		return c.Again(err, balance)
	}
	return c.Done("/balance", "coupon.redeemed")
}

func pretendToPay(c *page.Context) error {
	amount, err := c.Money("amount")
	if err == nil {
		_, err = c.Store.TopUp(c.Ctx, accounting.TopUp{
			Account: c.Account, Amount: amount, Note: c.Page.T("top_up.pretend"), Pretend: true, Key: c.Key(),
		})
	}
	if err != nil {
		return c.Again(err, topUpForm)
	}
	return c.Done(c.Next("/balance"), "top_up.done")
}
