package portal

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

// usageFilter parses the filter form. By default it ends with this month, and starts with the month of its last day.
func usageFilter(c *page.Context) (f explore.Filter, err error) {
	f = explore.Filter{
		Product: page.Field[billing.ProductID](c, "product"), Resource: page.Field[billing.ResourceID](c, "resource"),
		Type: page.Field[billing.EventType](c, "type"), Owner: c.Text("owner"),
		Value: page.Field[billing.DimensionValue](c, "value"),
	}
	if f.Span, err = parseDateRange(c); err != nil {
		return f, err
	}
	if f.Span.End.IsZero() {
		f.Span.End = calendar.Month.At(calendar.Later(c.Page.Now, f.Span.Start), c.Page.Zone).End
	}
	if f.Span.Start.IsZero() {
		f.Span.Start = calendar.Month.At(f.Span.End.Add(-billing.Precision), c.Page.Zone).Start
	}
	if !f.Span.End.After(f.Span.Start) {
		return f, billing.Invalidf("to", "cannot be before the start date")
	}
	return f, nil
}

func listUsage(c *page.Context) (err error) {
	u := view.Usage{ID: page.Field[billing.EventID](c, "id")}
	sort, errSort := choice(c, "sort", "time", "cost", "cost100")
	u.Dearest = map[string]int{"cost": 10, "cost100": 100}[sort]
	u.Filter, err = usageFilter(c)
	if c.SetFormError(cmp.Or(err, errSort)) {
		return c.Show(view.UsagePage(c.Page, view.Usage{}))
	}
	if u.Records, err = findUsage(c, u); err != nil {
		return err
	}
	return c.Show(view.UsagePage(c.Page, u))
}

func findUsage(c *page.Context, u view.Usage) (list explore.Records, err error) {
	if u.Dearest > 0 && u.ID == "" {
		return c.Store.TopRecordsByCost(c.Ctx, c.Account, u.Filter, u.Dearest, effortOf(c))
	}
	e, err := c.Store.UnbilledUsage(c.Ctx, c.Account, effortOf(c))
	if err != nil {
		return list, err
	}
	if u.ID != "" {
		list.Items, err = c.Store.RecordsWithID(c.Ctx, c.Account, u.ID, e)
	} else {
		list, err = c.Store.UsageRecords(c.Ctx, c.Account, u.Filter, e, c.Paging(true))
	}
	list.Deferred = e.Deferred && slices.ContainsFunc(list.Items, func(r bill.Record) bool { return r.Bill == 0 })
	return list, err
}
