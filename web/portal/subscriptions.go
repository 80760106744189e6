package portal

import (
	"net/url"

	"meterbook/billing"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	view "meterbook/views/portal"
	"meterbook/views/ui"
	"meterbook/web/page"
)

func listSubscriptions(c *page.Context) (err error) {
	f := accounting.SubscriptionFilter{Account: c.Account, Live: true, Renewal: page.Field[subscription.Mode](c, "tab")}
	if f.Renewal == "released" {
		f = accounting.SubscriptionFilter{Account: c.Account, Released: true}
	}
	list := view.Subscriptions{Counts: map[subscription.Mode]int64{}}
	if list.Page, err = c.Store.Subscriptions(c.Ctx, f, c.Paging(f.Released)); err != nil {
		return err
	}
	for _, mode := range view.Modes {
		filter := accounting.SubscriptionFilter{Account: c.Account, Live: true, Renewal: mode}
		if list.Counts[mode], err = c.Store.CountSubscriptions(c.Ctx, filter); err != nil {
			return err
		}
	}
	return c.Show(view.SubscriptionsPage(c.Page, list))
}

func actOnSubscriptions(c *page.Context) error {
	ids, err := page.Ticked[billing.SubscriptionID](c, "id")
	if err != nil {
		return c.Again(err, listSubscriptions)
	}
	if c.Text("action") == "renew" {
		return c.GoTo(ui.Link("/renew", url.Values{"id": c.Page.Typed["id"]}, "months", c.Text("months")))
	}
	months, err := c.Whole("months", 0)
	if err != nil {
		return err
	}
	// The subscriptions that can change do; the page lists why the others cannot.
	var reasons []billing.Reason
	for _, id := range ids {
		_, err := c.Store.SetRenewal(c.Ctx, id, page.Field[subscription.Mode](c, "action"), int(months))
		if err != nil && billing.CodeOf(err) != billing.Refused {
			return err
		}
		reasons = append(reasons, billing.ReasonsOf(err)...)
	}
	if err := billing.Refuse(reasons...); err != nil {
		return c.Again(err, listSubscriptions)
	}
	return c.Done(ui.Link("/subscriptions", nil, "tab", c.Text("action")), "saved")
}

func subscriptionID(c *page.Context) billing.SubscriptionID {
	return page.ID[billing.SubscriptionID](c, "id")
}

// LoadSubscription loads the subscription in the URL.
func LoadSubscription(c *page.Context) (s view.Subscription, err error) {
	if s.Subscription, err = c.Store.Subscription(c.Ctx, subscriptionID(c)); err != nil {
		return s, err
	}
	if s.Dependents, err = c.Store.Dependents(c.Ctx, s.Subscription); err != nil {
		return s, err
	}
	s.Orders, err = c.Store.Orders(c.Ctx, s.Account, s.ID, c.Paging(true))
	return s, err
}

func showSubscription(c *page.Context) error {
	s, err := LoadSubscription(c)
	if err != nil {
		return err
	}
	if s.Cover, err = c.Store.SubscriptionCoverage(c.Ctx, s.ID, effortOf(c)); err != nil {
		return err
	}
	if s.State == subscription.Active && s.Renewal == subscription.None {
		if s.Ending, err = c.Store.ExpiryEffect(c.Ctx, s.Subscription); err != nil {
			return err
		}
	}
	return c.Show(view.SubscriptionPage(c.Page, s))
}

// SetRenewal changes a subscription's renewal mode, or shows the form again.
func SetRenewal(c *page.Context, form page.Handler) error {
	months, err := c.Whole("months", 0)
	if err == nil {
		_, err = c.Store.SetRenewal(c.Ctx, subscriptionID(c), page.Field[subscription.Mode](c, "renewal"), int(months))
	}
	if err != nil {
		return c.Again(err, form)
	}
	return c.Done(c.Page.Own(ui.Path("/subscriptions", subscriptionID(c))), "saved")
}
