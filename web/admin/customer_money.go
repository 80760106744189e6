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
		path, m := "/admin/customers/:id/"+string(kind), byHand{kind}
		r.GET(path, page.StaffBills, ofCustomer(m.form))
		r.POST(path, page.StaffBills, ofCustomer(m.post))
	}
}

// byHand is one of the ways in which the staff move a customer's money.
type byHand struct{ kind view.MoneyKind }

func (m byHand) form(c *page.Context) error {
	var preview *wallet.Entry
	if c.Text("amount") != "" {
		if e, err := m.move(c, c.Store.PreviewTopUp, c.Store.PreviewPayout); err == nil {
			preview = &e
		} else if !c.Mendable(err) {
			return err
		}
	}
	return c.Show(view.MoneyPage(c.Page, m.kind, preview))
}

func (m byHand) post(c *page.Context) error {
	if _, err := m.move(c, c.Store.TopUp, c.Store.PayOut); err != nil {
		return c.Again(err, m.form)
	}
	return c.Done(view.CustomerPath(c.Account), "money."+string(m.kind)+".done")
}

type mover[Request any] func(context.Context, Request) (wallet.Entry, error)

// move reads the form, and gives it to the operation for its kind.
func (m byHand) move(c *page.Context, topUp mover[accounting.TopUp], payOut mover[accounting.Payout]) (wallet.Entry, error) {
	amount, errAmount := c.Money("amount")
	lastDay, errDay := c.Day("expires_at")
	if err := cmp.Or(errAmount, errDay); err != nil {
		return wallet.Entry{}, err
	}
	if m.kind == view.Payout {
		return payOut(c.Ctx, accounting.Payout{Account: c.Account, Amount: amount, Note: c.Text("note"), Key: c.Key()})
	}
	return topUp(c.Ctx, accounting.TopUp{
		Account: c.Account, Amount: amount, Credit: m.kind == view.Credit, ExpiresAt: lastDay.End, Note: c.Text("note"), Key: c.Key(),
	})
}
