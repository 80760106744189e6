package portal

import (
	"meterbook/billing"
	"meterbook/billing/advice"
	"meterbook/billing/explore"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

func mountAdvice(r *page.Router) { r.GET("/advice", page.CustomerSees, showAdvice) }

func showAdvice(c *page.Context) error {
	var all []advice.Advice
	for _, e := range c.Page.Catalog.SoldIn(c.Page.Account().Currency, c.Page.Now) {
		effort := explore.Effort(e.Product == page.Field[billing.ProductID](c, view.ThoroughParameter))
		a, err := c.Store.Advice(c.Ctx, c.Account, e.Product, effort)
		if err != nil {
			return err
		}
		if a.Cut || a.Span.Length() > 0 || len(a.Unused) > 0 {
			all = append(all, a)
		}
	}
	return c.Show(view.AdvicePage(c.Page, all))
}
