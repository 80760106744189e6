package portal

import (
	"meterbook/billing"
	"meterbook/billing/advice"
	"meterbook/store"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

func mountAdvice(r *page.Router) { r.GET("/advice", page.CustomerSees, showAdvice) }

// effort is thorough only for someone who has followed the link that asks for it.
func effort(c *page.Context) store.Effort {
	if c.QueryParam("thorough") != "" {
		return store.Thorough
	}
	return store.Quick
}

func showAdvice(c *page.Context) error {
	var all []advice.Advice
	for _, e := range c.Page.Catalog.SoldIn(c.Page.Account().Currency, c.Page.Now) {
		how := store.Quick
		if e.Product == page.Field[billing.ProductID](c, "thorough") {
			how = effort(c)
		}
		a, err := c.Store.Advice(c.Ctx, c.Account, e.Product, how)
		if err != nil {
			return err
		}
		if a.Cut || a.Span.Length() > 0 || len(a.Unused) > 0 {
			all = append(all, a)
		}
	}
	return c.Show(view.AdvicePage(c.Page, all))
}
