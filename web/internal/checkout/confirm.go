package checkout

import (
	"cmp"

	"meterbook/billing"
	"meterbook/billing/checkout"
	"meterbook/billing/money"
	"meterbook/billing/payment"
	"meterbook/jobs/pay"
	"meterbook/store/accounting"
	view "meterbook/views/checkout"
	"meterbook/views/portal"
	"meterbook/views/ui"
	"meterbook/views/words"
	"meterbook/web/page"
)

// confirm places the order that the form showed, or sends the customer to pay for it.
func confirm(c *page.Context) error {
	b, choice, err := readChoice(c)
	if b == nil || err != nil {
		return show(c)
	}
	price, errPrice := money.Parse(c.Text("agreed_price"))
	card, errCard := money.Parse(c.Text("agreed_card"))
	transfer, errTransfer := money.Parse(c.Text("agreed_transfer"))
	if cmp.Or(errPrice, errCard, errTransfer) != nil { // No price was shown, so none is charged.
		return update(c)
	}
	r, err := c.Store.PlacePlanOrder(c.Ctx, accounting.PlanOrder{
		Account: c.Account, Choice: choice, SaveCard: c.Text("save") != "", Client: c.Client(), Key: c.Key(),
		Agreed: checkout.Agreement{
			Action:       page.Field[checkout.Action](c, "agreed_action"),
			Subscription: page.Field[billing.SubscriptionID](c, "agreed_subscription"),
			Price:        price, Card: card, Transfer: transfer,
		},
	})
	switch {
	case err != nil:
		return c.Again(err, show)
	case r.State == checkout.Waiting && r.Payment != 0:
		return payByCard(c, r)
	case r.Agreed.Action == checkout.Schedule:
		return c.Done(ui.Path("/subscriptions", r.Result.Subscription), "next.done")
	}
	return c.GoTo(view.OutcomePath(r.ID))
}

func payByCard(c *page.Context, r checkout.Record) error {
	p, b := c.Page, c.Page.Book(r.Choice.Product)
	here := func(path string) string { return c.PublicURL.String() + c.InAccount(path) }
	address, err := c.Jobs.Stripe.CheckoutFor(c.Ctx, r.Payment, pay.Visit{
		Title: words.Dotted(p.Name(b.Name), words.Plan(p.Locale, b, r.Choice.Plan)), Email: string(p.User.Email),
		Locale: string(p.Language), Back: here(view.Link(r.Choice)),
		Done: func(payment.ID) string { return here(view.OutcomePath(r.ID)) },
	})
	if err != nil {
		return c.Again(err, show)
	}
	// The Content Security Policy keeps a form from being redirected to another site.
	c.Response().Header().Set("Refresh", "0; url="+address)
	return c.Show(portal.CheckoutPage(p, address))
}
