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
	} else if !c.SetFormError(err) {
		return o, err
	}
	return o, nil
}

var errNoQuote = billing.Refuse(billing.Because(billing.PriceMoved, "the order must include the price that was shown"))

// Consent reads the price and expiry that the form showed for its i-th order. Without them nothing is charged.
func Consent(c *page.Context, i int) (accounting.Consent, error) {
	amounts := c.Page.Typed["amount"]
	expiries := c.Page.Typed["expiry"]
	if i >= len(amounts) || i >= len(expiries) {
		return accounting.Consent{}, errNoQuote
	}
	amount, err := money.Parse(amounts[i])
	consent := accounting.Consent{Amount: &amount, Key: c.Key()}
	if err == nil && expiries[i] != "" {
		consent.Expiry, err = time.Parse(time.RFC3339Nano, expiries[i])
	}
	if err != nil {
		return consent, errNoQuote
	}
	return consent, nil
}

// placeOrder confirms one order, and redirects to its page.
func placeOrder(
	c *page.Context, order func(*page.Context, accounting.Consent) (subscription.Quote, error), form page.Handler,
) error {
	consent, err := Consent(c, 0)
	if err != nil {
		return c.Again(err, form)
	}
	q, err := order(c, consent)
	if err != nil {
		return c.Again(err, form)
	}
	return c.Done(c.Page.Own("/orders/"+q.Order.ID.String()), "order.done")
}
