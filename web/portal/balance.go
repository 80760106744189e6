package portal

import (
	"meterbook/store/accounting"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

func balance(c *page.Context) error {
	grants, err := c.Store.Grants(c.Ctx, c.Account)
	if err != nil {
		return err
	}
	entries, err := c.Store.Ledger(c.Ctx, c.Account, c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.BalancePage(c.Page, grants, entries))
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
