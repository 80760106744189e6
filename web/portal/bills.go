package portal

import (
	"strconv"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/explore"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

func listBills(c *page.Context) (err error) {
	span, err := billsSpan(c)
	if c.SetFormError(err) {
		return c.Show(view.BillsPage(c.Page, view.Bills{}))
	}
	f := bill.Filter{
		Product: page.Field[billing.ProductID](c, "product"), Plan: page.Field[billing.PlanID](c, "plan"),
		Resource: page.Field[billing.ResourceID](c, "resource"), Status: page.Field[bill.Status](c, "status"),
		Span: span,
	}
	var list view.Bills
	if c.Text("since") != "" {
		list.Hours = span
	}
	if list.Page, err = billRuns(c, f); err != nil {
		return err
	}
	if list.Sum, err = c.Store.SumBills(c.Ctx, c.Account, f); err != nil {
		return err
	}
	return c.Show(view.BillsPage(c.Page, list))
}

// billsSpan returns the dates of the filter form, or the exact times that a link gives in their place.
func billsSpan(c *page.Context) (span calendar.Period, err error) {
	if c.Text("since") == "" {
		return parseDateRange(c)
	}
	if span.Start, err = time.Parse(time.RFC3339, c.Text("since")); err != nil {
		return span, billing.Invalidf("since", "must be a time like 2026-04-30T08:00:00Z")
	}
	if span.End, err = time.Parse(time.RFC3339, c.Text("until")); err != nil {
		return span, billing.Invalidf("until", "must be a time like 2026-04-30T08:00:00Z")
	}
	return span, nil
}

// billRuns rolls hourly bills up by day, unless the list is of one day.
func billRuns(c *page.Context, f bill.Filter) (billing.Page[bill.Run], error) {
	const longestDay = 25 * time.Hour
	if f.Span.Start.IsZero() || f.Span.End.IsZero() || f.Span.Length() > longestDay {
		return c.Store.BillRuns(c.Ctx, c.Account, f, c.Page.Zone, c.Paging(true))
	}
	bills, err := c.Store.Bills(c.Ctx, c.Account, f, c.Paging(true))
	return billing.MapPage(bills, func(s bill.Summary) bill.Run { return bill.Run{Summary: s, Bills: 1} }), err
}

func loadBill(c *page.Context) (view.Bill, error) {
	b, err := c.Store.Bill(c.Ctx, billing.ParseSerial[billing.BillID](c.Param("id")))
	if err != nil {
		return view.Bill{}, err
	}
	return view.Bill{Bill: b, Book: c.Page.Catalog.Version(b.Product, b.Version).Book}, nil
}

// WholeBill loads the bill in the URL, with the other bills of its period.
func WholeBill(c *page.Context) (view.Bill, error) {
	b, err := loadBill(c)
	if err != nil {
		return b, err
	}
	b.Skip, _ = strconv.Atoi(c.Text("skip")) // Anything else starts at the top.
	b.SkipLines, _ = strconv.Atoi(c.Text("skip_lines"))
	b.Search = c.Text("q")
	b.Period, err = c.Store.BillsOfPeriod(c.Ctx, b.Summary)
	return b, err
}

func showBill(c *page.Context) error {
	b, err := page.Load(c, WholeBill)
	if err != nil {
		return err
	}
	return c.Show(view.BillPage(c.Page, b))
}

// LoadRecords loads a page of the usage records of the bill in the URL.
func LoadRecords(c *page.Context) (r view.Records, err error) {
	r = view.Records{
		Resource: page.Field[billing.ResourceID](c, "resource"), Type: page.Field[billing.EventType](c, "type"),
	}
	if r.Bill, err = loadBill(c); err != nil {
		return r, err
	}
	r.Charge = page.Field[billing.ChargeID](c, "charge")
	if r.Charge == "" {
		r.Page, err = c.Store.BillRecords(c.Ctx, r.Bill.ID, r.Resource, r.Type, c.Paging(false))
	} else {
		r.By = page.Field[billing.DimensionValue](c, "by")
		f := bill.LineFilter{Resource: r.Resource, Charge: r.Charge, Meter: page.Field[billing.MeterID](c, "meter"), By: r.By}
		if f.Month, err = time.Parse(time.RFC3339, c.Text("month")); err != nil && c.Text("month") != "" {
			return r, billing.Invalidf("month", "must be a time like 2026-04-30T08:00:00Z")
		}
		r.Page, err = c.Store.LineRecords(c.Ctx, r.Bill.ID, f, c.Paging(false))
	}
	if reasons := billing.ReasonsOf(err); len(reasons) > 0 && reasons[0].Code == billing.Archived {
		r.Archive = reasons[0].Subject
		err = nil
	}
	return r, err
}

func billRecords(c *page.Context) error {
	r, err := LoadRecords(c)
	if err != nil {
		return err
	}
	return c.Show(view.RecordsPage(c.Page, r))
}

func showRecord(c *page.Context) error {
	r, err := c.Store.Record(c.Ctx, page.Number[billing.EventSeq](c, "seq"))
	if err != nil {
		return err
	}
	var e explore.Estimate
	if r.Bill == 0 {
		if e, err = c.Store.UnbilledUsage(c.Ctx, c.Account, effortOf(c)); err != nil {
			return err
		}
		if r, err = c.Store.EstimateRecord(c.Ctx, r, e); err != nil {
			return err
		}
	}
	return c.Show(view.RecordPage(c.Page, r, e.Deferred))
}
