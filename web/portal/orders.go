package portal

import (
	"net/url"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

func listOrders(c *page.Context) error {
	orders, err := c.Store.Orders(c.Ctx, c.Account, "", c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.OrdersPage(c.Page, orders))
}

func showOrder(c *page.Context) error {
	order, err := c.Store.Order(c.Ctx, billing.ParseSerial[billing.OrderID](c.Param("id")))
	if err != nil {
		return err
	}
	return c.Show(view.OrderPage(c.Page, order))
}

// offer turns a preview into what a form shows, with the fields that it was made from.
func offer(c *page.Context, quotes []subscription.Quote, err error, fields ...string) (view.Offer, error) {
	o := view.Offer{Choices: url.Values{}}
	for _, name := range fields {
		if values, sent := c.Page.Typed[name]; sent {
			o.Choices[name] = values
		}
	}
	if err == nil {
		o.Quotes = quotes
	} else if !c.Mendable(err) {
		return o, err
	}
	return o, nil
}

var errUnquoted = billing.Refuse(billing.Because(billing.PriceMoved, "the order must carry the price that was shown"))

// Consent reads what the customer was shown for the i-th order of a form. Without it nothing is charged.
func Consent(c *page.Context, i int) (accounting.Consent, error) {
	amounts, expiries := c.Page.Typed["amount"], c.Page.Typed["expiry"]
	if i >= len(amounts) || i >= len(expiries) {
		return accounting.Consent{}, errUnquoted
	}
	amount, err := money.Parse(amounts[i])
	agreed := accounting.Consent{Amount: &amount, Key: c.Key()}
	if err == nil && expiries[i] != "" {
		agreed.Expiry, err = time.Parse(time.RFC3339Nano, expiries[i])
	}
	if err != nil {
		return agreed, errUnquoted
	}
	return agreed, nil
}

// place confirms one order, and goes to its page.
func place(c *page.Context, order func(*page.Context, accounting.Consent) (subscription.Quote, error), form page.Handler) error {
	agreed, err := Consent(c, 0)
	if err != nil {
		return c.Again(err, form)
	}
	q, err := order(c, agreed)
	if err != nil {
		return c.Again(err, form)
	}
	return c.Done("/orders/"+q.Order.ID.String(), "order.done")
}
