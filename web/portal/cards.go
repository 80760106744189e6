package portal

import (
	"cmp"

	"meterbook/billing"
	"meterbook/billing/payment"
	"meterbook/jobs/pay"
	"meterbook/store/accounting"
	view "meterbook/views/portal"
	"meterbook/views/ui"
	"meterbook/web/page"
)

func mountCards(r *page.Router) {
	r.POST("/top-up/card", page.CustomerActs, payByCard)
	r.POST("/top-up/card/save", page.CustomerActs, saveCard)
	r.POST("/top-up/card/auto", page.CustomerActs, setAutoTopUp)
	r.POST("/top-up/card/remove", page.CustomerActs, removeCard)
	r.GET("/top-up/payments/:id", page.CustomerSees, showPayment)
}

// recentPayments is how many payments the top-up page lists. The balance page has them all.
const recentPayments = 10

func topUpForm(c *page.Context) error {
	offer, err := c.Store.CardOffer(c.Ctx, c.Account)
	if err != nil {
		return err
	}
	recent, err := c.Store.Payments(c.Ctx, accounting.PaymentFilter{Account: c.Account},
		billing.Paging{Limit: recentPayments, NewestFirst: true})
	if err != nil {
		return err
	}
	return c.Show(view.TopUpPage(c.Page, c.Next(""), offer, recent.Items))
}

func payByCard(c *page.Context) error {
	amount, err := c.Money("pay")
	if err != nil {
		return c.Again(err, topUpForm)
	}
	return checkOut(c, accounting.Checkout{Amount: amount, Consent: c.Text("save") != ""})
}

func saveCard(c *page.Context) error {
	return checkOut(c, accounting.Checkout{CardOnly: true, Consent: c.Text("consent") != ""})
}

func checkOut(c *page.Context, k accounting.Checkout) error {
	return visitCheckout(c, k, checkoutOrigin{
		title: c.Page.T("card.item", "account", c.Page.Account().Name), path: "/top-up", next: c.Next(""), form: topUpForm,
	})
}

// checkoutOrigin is the page from which a customer goes to Stripe.
type checkoutOrigin struct {
	title string // What is being paid for.
	path  string
	next  string // Where to go on to after paying.
	form  page.Handler
}

func visitCheckout(c *page.Context, k accounting.Checkout, from checkoutOrigin) error {
	k.Account = c.Account
	k.Key = c.Key()
	here := func(path string) string {
		return c.InAccount(ui.Link(c.PublicURL.JoinPath(path).String(), nil, "next", from.next))
	}
	address, err := c.Jobs.Stripe.Checkout(c.Ctx, pay.Visit{
		Checkout: k, Title: from.title, Email: string(c.Page.User.Email),
		Locale: string(c.Page.Language),
		Back:   here(from.path),
		Done:   func(id payment.ID) string { return here(view.PaymentPath(id)) },
	})
	if err != nil {
		return c.Again(err, from.form)
	}
	// A redirect would count as the form's target, which the CSP keeps to this
	// site. A refresh does not, whatever domain the operator's Checkout has.
	c.Response().Header().Set("Refresh", "0; url="+address)
	return c.Show(view.CheckoutPage(c.Page, address))
}

func showPayment(c *page.Context) error {
	k, err := c.Jobs.Stripe.Await(c.Ctx, billing.ParseSerial[payment.ID](c.Param("id")))
	if err != nil {
		return err
	}
	if c.Page.Outlook, err = c.Store.AccountStatus(c.Ctx, c.Account); err != nil { // The payment may just have changed it.
		return err
	}
	return c.Show(view.PaymentPage(c.Page, k, c.Next("")))
}

func setAutoTopUp(c *page.Context) (err error) {
	var auto payment.AutoTopUp
	if c.Text("off") == "" {
		below, errBelow := c.Money("below")
		amount, errAmount := c.Money("add")
		auto = payment.AutoTopUp{Below: below, Amount: amount}
		err = cmp.Or(errBelow, errAmount)
		if err == nil && amount == 0 {
			err = billing.Invalidf("add", "must be greater than zero")
		}
	}
	if err == nil {
		err = c.Store.SetAutoTopUp(c.Ctx, c.Account, auto)
	}
	if err != nil {
		return c.Again(err, topUpForm)
	}
	return c.Done("/top-up", "card.auto_saved")
}

func removeCard(c *page.Context) error {
	if err := c.Store.RemoveCard(c.Ctx, c.Account); err != nil {
		return err
	}
	return c.Done("/top-up", "card.removed")
}
