package portal

import (
	"meterbook/billing"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	view "meterbook/views/portal"
	"meterbook/views/ui"
	"meterbook/web/page"
)

func orderChange(c *page.Context, consent accounting.Consent) (subscription.Quote, error) {
	change := accounting.Change{ID: subscriptionID(c), Plan: page.Field[billing.PlanID](c, "plan"), Consent: consent}
	if c.Page.Typed.Has("units") {
		units, err := c.Whole("units", 0)
		change.Units = &units
		if err != nil {
			return subscription.Quote{}, err
		}
	}
	return c.Store.Change(c.Ctx, change)
}

func changeForm(c *page.Context) error {
	s, err := c.Store.Subscription(c.Ctx, subscriptionID(c))
	if err != nil {
		return err
	}
	if s.State == subscription.Released {
		return c.GoTo(ui.Path("/subscriptions", s.ID))
	}
	c.Page.Concerning = c.Page.Book(s.Product)
	q, err := orderChange(c, accounting.Consent{Preview: true})
	o, err := offer(c, []subscription.Quote{q}, err, "plan", "units")
	if err != nil {
		return err
	}
	return c.Show(view.ChangePage(c.Page, s, o))
}

func change(c *page.Context) error { return placeOrder(c, orderChange, changeForm) }
