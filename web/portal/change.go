package portal

import (
	"cmp"

	"meterbook/billing"
	"meterbook/billing/checkout"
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

// scheduleChange schedules only what the form changes, so that the rest follows any later upgrade.
func scheduleChange(c *page.Context, preview bool) (subscription.Subscription, error) {
	s, err := c.Store.Subscription(c.Ctx, subscriptionID(c))
	if err != nil {
		return s, err
	}
	last := s.LastSelection()
	next := subscription.Selection{Plan: page.Field[billing.PlanID](c, "plan")}
	if next.Units, err = c.Whole("units", last.Units); err != nil {
		return s, err
	}
	if next.Units < 1 {
		return s, billing.Invalidf("units", "must be greater than zero")
	}
	next = s.ChangeTo(next)
	return c.Store.EditRenewal(c.Ctx, accounting.RenewalEdit{ID: s.ID, Next: &next, Preview: preview})
}

// LoadChange loads the subscription in the URL, and prices or checks the change that the form asks for. A subscription
// that has been released gets no offer.
func LoadChange(c *page.Context) (s subscription.Subscription, o view.Offer, err error) {
	if s, err = c.Store.Subscription(c.Ctx, subscriptionID(c)); err != nil || s.State == subscription.Released {
		return s, o, err
	}
	b := c.Page.Book(s.Product)
	c.Page.Concerning = b
	plan := b.Plan(cmp.Or(page.Field[billing.PlanID](c, "plan"), s.Plan))
	if plan != nil && plan.Prepaid != nil && plan.Prepaid.IsFlat() {
		c.Page.Typed.Del("units") // They were typed for another plan.
	}
	fields := []string{"plan", "units", "when"}
	if c.Text("when") != view.NextTerm {
		q, err := orderChange(c, accounting.Consent{Preview: true})
		o, err = offer(c, []subscription.Quote{q}, err, fields...)
		return s, o, err
	}
	scheduled, refusal := scheduleChange(c, true)
	if o, err = offer(c, nil, refusal, fields...); refusal == nil {
		o.Scheduled = &scheduled
	}
	return s, o, err
}

// changeInCheckout sends a link to the form on to the checkout, which takes the same parameters.
func changeInCheckout(c *page.Context) error {
	s, err := c.Store.Subscription(c.Ctx, subscriptionID(c))
	if err != nil {
		return err
	}
	if s.State == subscription.Released {
		return c.GoTo(ui.Path("/subscriptions", s.ID))
	}
	when := cmp.Or(c.Text("when"), string(checkout.Now))
	return c.GoTo(ui.Link("/checkout", c.Page.Typed, "subscription", string(s.ID), "when", when))
}

func changeForm(c *page.Context) error {
	s, o, err := LoadChange(c)
	if err != nil {
		return err
	}
	if s.State == subscription.Released {
		return c.GoTo(ui.Path("/subscriptions", s.ID))
	}
	return c.Show(view.ChangePage(c.Page, s, o))
}

// Change changes a subscription now or schedules that for its next term, or shows the form again.
func Change(c *page.Context, form page.Handler) error {
	if c.Text("when") != view.NextTerm {
		return placeOrder(c, orderChange, form)
	}
	s, err := scheduleChange(c, false)
	if err != nil {
		return c.Again(err, form)
	}
	return c.Done(c.Page.Own(ui.Path("/subscriptions", s.ID)), "next.done")
}

// WithdrawChange withdraws a subscription's scheduled change, or shows the form again.
func WithdrawChange(c *page.Context, form page.Handler) error {
	s, err := c.Store.EditRenewal(c.Ctx, accounting.RenewalEdit{ID: subscriptionID(c), Next: &subscription.Selection{}})
	if err != nil {
		return c.Again(err, form)
	}
	return c.Done(c.Page.Own(ui.Path("/subscriptions", s.ID)), "next.withdrawn")
}
