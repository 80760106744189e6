package portal

import (
	"meterbook/billing/subscription"
	view "meterbook/views/portal"
	"meterbook/views/ui"
	"meterbook/web/page"
)

func cancelForm(c *page.Context) (err error) {
	var s view.Subscription
	if s.Subscription, err = c.Store.Subscription(c.Ctx, subscriptionID(c)); err != nil {
		return err
	}
	if s.State != subscription.Active || s.Renewal == subscription.None {
		return c.GoTo(ui.Path("/subscriptions", s.ID))
	}
	if s.Ending, err = c.Store.ExpiryEffect(c.Ctx, s.Subscription); err != nil {
		return err
	}
	return c.Show(view.CancelPage(c.Page, s))
}

// cancelAtTermEnd stops a subscription's renewals. Setting its renewal again undoes that.
func cancelAtTermEnd(c *page.Context) error {
	s, err := c.Store.SetRenewal(c.Ctx, subscriptionID(c), subscription.None, 0)
	if err != nil {
		return c.Again(err, showSubscription)
	}
	return c.GoTo(ui.Path("/subscriptions", s.ID))
}
