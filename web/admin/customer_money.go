package admin

import (
	"cmp"
	"context"

	"meterbook/billing/wallet"
	"meterbook/store/accounting"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func mountCustomerMoney(r *page.Router) {
	for _, kind := range view.MoneyKinds {
		path := "/admin/customers/:id/" + string(kind)
		m := manualEntry{kind}
		r.GET(path, page.StaffBills, withCustomer(m.form))
		r.POST(path, page.StaffBills, withCustomer(m.post))
	}
}

// manualEntry is the form for one kind of ledger entry that staff make by hand.
type manualEntry struct{ kind view.MoneyKind }

func (m manualEntry) form(c *page.Context) error {
	var preview *wallet.Entry
	if c.Text("amount") != "" {
		if e, err := m.submit(c, c.Store.PreviewTopUp, c.Store.PreviewPayout); err == nil {
			preview = &e
		} else if !c.SetFormError(err) {
			return err
		}
	}
	opening, err := c.Store.OpeningDebt(c.Ctx, c.Account)
	if err != nil {
		return err
	}
	return c.Show(view.MoneyPageWithOpeningDebt(c.Page, m.kind, preview, opening.AmountDue))
}

func (m manualEntry) post(c *page.Context) error {
	if _, err := m.submit(c, c.Store.TopUp, c.Store.PayOut); err != nil {
		return c.Again(err, m.form)
	}
	return c.Done(view.CustomerPath(c.Account), "money."+string(m.kind)+".done")
}

type entryOperation[Request any] func(context.Context, Request) (wallet.Entry, error)

// submit reads the form, and calls the operation for its kind.
func (m manualEntry) submit(
	c *page.Context, topUp entryOperation[accounting.TopUp], payOut entryOperation[accounting.Payout],
) (wallet.Entry, error) {
	amount, errAmount := c.Money("amount")
	lastDay, errDay := c.Day("expires_at")
	if err := cmp.Or(errAmount, errDay); err != nil {
		return wallet.Entry{}, err
	}
	if m.kind == view.Payout {
		return payOut(c.Ctx, accounting.Payout{Account: c.Account, Amount: amount, Note: c.Text("note"), Key: c.Key()})
	}
	return topUp(c.Ctx, accounting.TopUp{
		Account: c.Account, Amount: amount, Credit: m.kind == view.Credit, ExpiresAt: lastDay.End,
		Note: c.Text("note"), Key: c.Key(),
	})
}
