package admin

import (
	"meterbook/billing/subscription"
	view "meterbook/views/admin"
	"meterbook/web/page"
	"meterbook/web/portal"
)

func mountCustomerOrders(r *page.Router) {
	const bills = page.StaffBills
	r.GET("/admin/customers/:id/buy", bills, withCustomer(buyForm))
	r.POST("/admin/customers/:id/buy", bills, withCustomer(page.From(buyForm, portal.Buy)))
	r.GET("/admin/subscriptions/:id/change", bills, changeForm)
	r.POST("/admin/subscriptions/:id/change", bills, page.From(changeForm, portal.Change))
	r.POST("/admin/subscriptions/:id/withdraw-change", bills, page.From(showSubscription, portal.WithdrawChange))
}

func buyForm(c *page.Context) error {
	b, plan, o, err := portal.LoadPurchase(c)
	if err != nil {
		return err
	}
	return c.Show(view.BuyPage(c.Page, b, plan, o))
}

func changeForm(c *page.Context) error {
	s, o, err := portal.LoadChange(c)
	if err != nil {
		return err
	}
	if s.State == subscription.Released {
		return c.GoTo(view.SubscriptionPath(s.ID))
	}
	return showForCustomer(c, s.Account, view.ChangePage(c.Page, s, o))
}
