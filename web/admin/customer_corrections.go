package admin

import (
	"cmp"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/store/accounting"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func mountCustomerCorrections(r *page.Router) {
	const bills = page.StaffBills
	r.GET("/admin/customers/:id/ledger/:entry/reversal", bills, withCustomer(reversalForm))
	r.POST("/admin/customers/:id/ledger/:entry/reversal", bills, withCustomer(reverseEntry))
	r.GET("/admin/customers/:id/write-off", bills, withCustomer(writeOffForm))
	r.POST("/admin/customers/:id/write-off", bills, withCustomer(writeOff))
	r.GET("/admin/orders/:id/correction", bills, orderCorrectionForm)
	r.POST("/admin/orders/:id/correction", bills, correctOrder)
}

func parseReversal(c *page.Context) (accounting.Reversal, error) {
	r := accounting.Reversal{
		Account: c.Account, Entry: page.Number[billing.EntryID](c, "entry"), Reason: c.Text("reason"), Key: c.Key(),
	}
	if c.Text("amount") == "" {
		return r, nil
	}
	amount, err := c.Money("amount")
	r.Amount = &amount
	return r, err
}

func reversalForm(c *page.Context) error {
	r, errForm := parseReversal(c)
	original, err := c.Store.OriginalEntry(c.Ctx, r.Account, r.Entry)
	if err != nil {
		return err
	}
	var preview wallet.Reversed
	if errForm == nil {
		preview, errForm = c.Store.PreviewReversal(c.Ctx, r)
	}
	if errForm != nil && !c.SetFormError(errForm) {
		return errForm
	}
	return c.Show(view.ReversalPage(c.Page, original, preview))
}

func reverseEntry(c *page.Context) error {
	r, err := parseReversal(c)
	if err == nil {
		_, err = c.Store.Reverse(c.Ctx, r)
	}
	if err != nil {
		return c.Again(err, reversalForm)
	}
	return c.Done(view.CustomerPath(c.Account, "ledger"), "reverse.done")
}

func writeOffForm(c *page.Context) error {
	preview, err := c.Store.PreviewWriteOff(c.Ctx, accounting.WriteOff{Account: c.Account})
	if err != nil && billing.CodeOf(err) != billing.Refused { // The page says that there is no debt.
		return err
	}
	return c.Show(view.WriteOffPage(c.Page, preview))
}

func writeOff(c *page.Context) error {
	shown, _ := money.Parse(c.Text("expected_amount")) // Anything unreadable is zero, and so is refused.
	request := accounting.WriteOff{Account: c.Account, Expected: &shown, Reason: c.Text("reason"), Key: c.Key()}
	if _, err := c.Store.WriteOff(c.Ctx, request); err != nil {
		return c.Again(err, writeOffForm)
	}
	return c.Done(view.CustomerPath(c.Account), "write_off.done")
}

// loadOrder returns the order in the URL, and makes the page show its customer.
func loadOrder(c *page.Context) (subscription.Order, error) {
	order, err := c.Store.Order(c.Ctx, billing.ParseSerial[billing.OrderID](c.Param("id")))
	if err != nil {
		return order, err
	}
	return order, setCustomer(c, order.Account)
}

// parseOrderCorrection reads the form, whose amount is what goes back.
func parseOrderCorrection(c *page.Context, order billing.OrderID) (accounting.OrderCorrection, error) {
	amount, err := c.Money("amount")
	co := accounting.OrderCorrection{Order: order, Amount: -amount, Reason: c.Text("reason"), Key: c.Key()}
	return co, cmp.Or(err, billing.CheckPositive("amount", amount))
}

func orderCorrectionForm(c *page.Context) error {
	order, err := loadOrder(c)
	if err != nil {
		return err
	}
	var next subscription.Order
	if c.Text("amount") != "" {
		co, err := parseOrderCorrection(c, order.ID)
		if err == nil {
			next, err = c.Store.PreviewOrderCorrection(c.Ctx, co)
		}
		if err != nil && !c.SetFormError(err) {
			return err
		}
	}
	return c.Show(view.OrderCorrectionPage(c.Page, order, next))
}

func correctOrder(c *page.Context) error {
	order, err := loadOrder(c)
	if err != nil {
		return err
	}
	co, err := parseOrderCorrection(c, order.ID)
	if err == nil {
		order, err = c.Store.CorrectOrder(c.Ctx, co)
	}
	if err != nil {
		return c.Again(err, orderCorrectionForm)
	}
	return c.Done("/admin/orders/"+order.ID.String(), "correct.order_done")
}
