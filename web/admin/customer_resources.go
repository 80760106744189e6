package admin

import (
	"cmp"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/entitlement"
	"meterbook/store/accounting"
	view "meterbook/views/admin"
	"meterbook/views/ui"
	"meterbook/web/page"
	"meterbook/web/portal"
)

func mountCustomerResources(r *page.Router) {
	const sees, bills = page.StaffSees, page.StaffBills
	r.GET("/admin/customers/:id/new-resource", bills, withCustomer(newResourceForm))
	r.POST("/admin/customers/:id/new-resource", bills, withCustomer(page.From(newResourceForm, portal.CreateResource)))
	r.GET("/admin/resources/:id", sees, showResource)
	r.POST("/admin/resources/:id/plan", bills, page.From(showResource, portal.ChangePlan))
	r.POST("/admin/resources/:id/suspension", bills, suspendResource)
	r.POST("/admin/resources/:id/postponement", bills, postponeRelease)
	r.GET("/admin/resources/:id/start", bills, backdateForm)
	r.POST("/admin/resources/:id/start", bills, backdateResource)
	r.GET("/admin/resources/:id/release", bills, releaseForm)
	r.POST("/admin/resources/:id/release", bills, page.From(releaseForm, portal.Release))
}

// resourceID returns the id in the URL. A resource's own id may have passed to another since it was released.
func resourceID(c *page.Context) billing.ResourceID { return page.ID[billing.ResourceID](c, "id") }

func newResourceForm(c *page.Context) error {
	b, defaultPlan, err := portal.ChosenProduct(c)
	if err != nil {
		return err
	}
	return c.Show(view.NewResourcePage(c.Page, b, defaultPlan))
}

func showResource(c *page.Context) error {
	r, err := portal.LoadResource(c)
	if err != nil {
		return err
	}
	return showForCustomer(c, r.Account, view.ResourcePage(c.Page, r))
}

func releaseForm(c *page.Context) error {
	r, err := c.Store.Resource(c.Ctx, resourceID(c))
	if err != nil {
		return err
	}
	return showForCustomer(c, r.Account, view.ReleasePage(c.Page, r))
}

func suspendResource(c *page.Context) error {
	hold := c.Text("hold") != ""
	done := "hold.lifted"
	if _, err := c.Store.HoldResource(c.Ctx, resourceID(c), hold); err != nil {
		return c.Again(err, showResource)
	}
	if hold {
		done = "hold.set"
	}
	return c.Done(ui.Path("/admin/resources", resourceID(c)), done)
}

func postponeRelease(c *page.Context) error {
	r, err := c.Store.Resource(c.Ctx, resourceID(c))
	if err != nil {
		return err
	}
	c.Page.Locale = c.Page.For(r.Book) // The day ends in the zone that the page showed.
	day, err := c.Day("until")
	sentTwice := !day.End.IsZero() && r.KeepUntil.Equal(day.End)
	if err == nil && !sentTwice {
		_, err = c.Store.PostponeRelease(c.Ctx, resourceID(c), day.End)
	}
	if err != nil {
		return c.Again(err, showResource)
	}
	return c.Done(ui.Path("/admin/resources", resourceID(c)), "postpone.done")
}

// readBackdate reads the form in the zone of the resource's book. The start is zero until a day is chosen.
func readBackdate(c *page.Context, r entitlement.Entitled) (accounting.Backdate, error) {
	c.Page.Locale = c.Page.For(r.Book)
	b := accounting.Backdate{Resource: resourceID(c), Reason: c.Text("reason")}
	day, err := c.Day("created_at")
	if err != nil || day.Start.IsZero() {
		return b, err
	}
	date := day.Start.In(c.Page.Zone).Format(time.DateOnly)
	b.Start, err = calendar.ParseTime(date+" "+cmp.Or(c.Text("clock"), "00:00"), c.Page.Zone)
	if err != nil {
		return b, billing.Invalidf("clock", "must be a time of day like 09:30")
	}
	return b, nil
}

func backdateForm(c *page.Context) error {
	r, err := c.Store.Resource(c.Ctx, resourceID(c))
	if err != nil {
		return err
	}
	if err := setCustomer(c, r.Account); err != nil {
		return err
	}
	var shown *bill.Backdating
	request, err := readBackdate(c, r)
	if err == nil && !request.Start.IsZero() {
		request.Preview = true
		var effect bill.Backdating
		if effect, err = c.Store.BackdateResource(c.Ctx, request); err == nil {
			shown = &effect
		}
	}
	if err != nil && !c.SetFormError(err) {
		return err
	}
	return c.Show(view.BackdatePage(c.Page, r, shown))
}

func backdateResource(c *page.Context) error {
	r, err := c.Store.Resource(c.Ctx, resourceID(c))
	if err != nil {
		return err
	}
	request, err := readBackdate(c, r)
	if err == nil {
		_, err = c.Store.BackdateResource(c.Ctx, request)
	}
	if err != nil {
		return c.Again(err, backdateForm)
	}
	return c.Done(ui.Path("/admin/resources", resourceID(c)), "backdate.done")
}
