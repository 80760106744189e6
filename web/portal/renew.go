package portal

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

// renewalRequest is what the renewal form asks for.
type renewalRequest struct {
	ids         []billing.SubscriptionID
	termLengths []int // The lengths in months that every one of the subscriptions offers.
	renewals    []accounting.Renewal
	only        *subscription.Subscription // Set if there is just one, and it has not been released.
}

func parseRenewalRequest(c *page.Context) (r renewalRequest, err error) {
	if r.ids, err = page.Ticked[billing.SubscriptionID](c, "id"); err != nil {
		return r, err
	}
	for i, id := range r.ids {
		s, err := c.Store.Subscription(c.Ctx, id)
		if err != nil {
			return r, err
		}
		if len(r.ids) == 1 && s.State != subscription.Released {
			r.only = &s
			c.Page.Concerning = c.Page.Book(s.Product)
		}
		offered := c.Page.Book(s.Product).Renewal.Months
		if i == 0 {
			r.termLengths = slices.Clone(offered)
		}
		r.termLengths = slices.DeleteFunc(r.termLengths, func(months int) bool { return !slices.Contains(offered, months) })
	}
	shortest := 1
	if len(r.termLengths) > 0 {
		shortest = r.termLengths[0]
	}
	months, err := c.Whole("months", int64(shortest))
	for _, id := range r.ids {
		r.renewals = append(r.renewals, accounting.Renewal{ID: id, Months: int(months)})
	}
	return r, err
}

func renewForm(c *page.Context) error {
	r, err := parseRenewalRequest(c)
	if err != nil {
		return err
	}
	quotes, err := c.Store.RenewMany(c.Ctx, r.renewals, true, "")
	o, err := offer(c, quotes, err, "id", "months")
	if err != nil {
		return err
	}
	o.Renewing = r.only
	return c.Show(view.RenewPage(c.Page, r.ids, r.termLengths, o))
}

func renew(c *page.Context) error {
	r, err := parseRenewalRequest(c)
	for i := 0; i < len(r.renewals) && err == nil; i++ {
		r.renewals[i].Consent, err = Consent(c, i)
	}
	if err != nil {
		return c.Again(err, renewForm)
	}
	quotes, err := c.Store.RenewMany(c.Ctx, r.renewals, false, c.Key())
	switch {
	case err != nil:
		return c.Again(err, renewForm)
	case len(quotes) > 1:
		return c.Done("/orders", "order.done")
	}
	return c.Done("/orders/"+quotes[0].Order.ID.String(), "order.done")
}
