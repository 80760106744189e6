package checkout

import (
	"meterbook/billing"
	"meterbook/billing/checkout"
	"meterbook/billing/payment"
	view "meterbook/views/checkout"
	"meterbook/web/page"
)

// resourcesShown keeps the page short after an order that moved many.
const resourcesShown = 5

func showOutcome(c *page.Context) (err error) {
	var o view.Outcome
	if o.Record, o.Paid, err = awaitOrder(c); err != nil {
		return err
	}
	if id := o.Result.Order; id != 0 {
		if o.Order, err = c.Store.Order(c.Ctx, id); err != nil {
			return err
		}
	}
	if id := o.Result.Subscription; id != "" {
		if o.Subscription, err = c.Store.Subscription(c.Ctx, id); err != nil {
			return err
		}
	}
	for _, id := range o.Result.Resources[:min(len(o.Result.Resources), resourcesShown)] {
		r, err := c.Store.Resource(c.Ctx, id)
		if err != nil {
			return err
		}
		o.Resources = append(o.Resources, r)
	}
	if o.Cards, err = c.Store.CardOffer(c.Ctx, c.Account); err != nil {
		return err
	}
	return c.Show(view.OutcomePage(c.Page, o))
}

// awaitOrder returns the order in the URL with its payment. It asks Stripe first, as the webhook may not have come.
func awaitOrder(c *page.Context) (r checkout.Record, paid payment.Payment, err error) {
	id := billing.ParseSerial[checkout.ID](c.Param("id"))
	if r, err = c.Store.PlacedPlanOrder(c.Ctx, id); err != nil || r.Payment == 0 {
		return r, paid, err
	}
	k, err := c.Jobs.Stripe.Await(c.Ctx, r.Payment)
	if err != nil {
		return r, paid, err
	}
	if c.Page.Outlook, err = c.Store.AccountStatus(c.Ctx, c.Account); err != nil {
		return r, paid, err
	}
	r, err = c.Store.PlacedPlanOrder(c.Ctx, id)
	return r, k.Payment, err
}

// cancel withdraws an order that waits for a transfer. Its page then says how it stands, even if it was too late.
func cancel(c *page.Context) error {
	id := billing.ParseSerial[checkout.ID](c.Param("id"))
	if err := c.Store.CancelPlanOrder(c.Ctx, c.Account, id); err != nil {
		return err
	}
	return c.GoTo(view.OutcomePath(id))
}
