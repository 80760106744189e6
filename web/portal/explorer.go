package portal

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

func mountExplorer(r *page.Router) {
	r.GET("/explorer", page.CustomerSees, showExplorer)
	r.GET("/explorer/focus", page.CustomerSees, exportFocus)
	r.GET("/usage", page.CustomerSees, listUsage)
	r.GET("/usage/export", page.CustomerSees, exportUsage)
	r.GET("/bills/:id/usage.csv", page.CustomerSees, exportBillUsage)
}

// effortOf is quick for a page's first request, and thorough when the page asks again for the figures it deferred.
func effortOf(c *page.Context) explore.Effort { return c.Text(view.ThoroughParameter) != "" }

// choice returns one of a field's choices. The first is the default.
func choice[T ~string](c *page.Context, name string, choices ...T) (T, error) {
	chosen := cmp.Or(page.Field[T](c, name), choices[0])
	if !slices.Contains(choices, chosen) {
		return choices[0], billing.Invalidf(name, "is not one of the choices")
	}
	return chosen, nil
}

// parseDateRange returns the period from the start of the "from" day to the end of the "to" day. Both are optional.
func parseDateRange(c *page.Context) (calendar.Period, error) {
	from, errFrom := c.Day("from")
	to, errTo := c.Day("to")
	return calendar.Period{Start: from.Start, End: to.End}, cmp.Or(errFrom, errTo)
}

func explorerQuery(c *page.Context) (explore.Query, error) {
	q := explore.Query{Zone: c.Page.Zone, Product: page.Field[billing.ProductID](c, "product")}
	q.Value = page.Field[billing.DimensionValue](c, "value")
	var orders string
	var errs [4]error
	q.Span, errs[0] = parseDateRange(c)
	q.Step, errs[1] = choice(c, "step", calendar.Day, calendar.Hour, calendar.Month)
	q.By, errs[2] = choice(c, "by", explore.ByProduct, explore.ByPlan, explore.ByResource,
		explore.ByRegion, explore.ByCharge, explore.ByValue)
	orders, errs[3] = choice(c, "orders", "paid", "spread")
	q.Spread = orders == "spread"
	q = q.WithDefaults(c.Page.Now)
	return q, cmp.Or(cmp.Or(errs[:]...), q.Check())
}

func showExplorer(c *page.Context) error {
	var e view.Explorer
	q, err := explorerQuery(c)
	if c.SetFormError(err) {
		return c.Show(view.ExplorerPage(c.Page, e))
	}
	if err := c.InSnapshot(func() (err error) {
		if e.Estimate, err = c.Store.UnbilledUsage(c.Ctx, c.Account, effortOf(c)); err != nil {
			return err
		}
		e.Report, err = c.Store.Explore(c.Ctx, c.Account, q, e.Estimate)
		return err
	}); err != nil {
		return err
	}
	return c.Show(view.ExplorerPage(c.Page, e))
}
