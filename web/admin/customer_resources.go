package admin

import (
	"meterbook/billing"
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
	r.GET("/admin/resources/:id/release", bills, releaseForm)
	r.POST("/admin/resources/:id/release", bills, page.From(releaseForm, portal.Release))
}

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
	r, err := c.Store.Resource(c.Ctx, page.ID[billing.ResourceID](c, "id"))
	if err != nil {
		return err
	}
	return showForCustomer(c, r.Account, view.ReleasePage(c.Page, r))
}

func suspendResource(c *page.Context) error {
	hold := c.Text("hold") != ""
	done := "hold.lifted"
	r, err := c.Store.HoldResource(c.Ctx, page.ID[billing.ResourceID](c, "id"), hold)
	if err != nil {
		return c.Again(err, showResource)
	}
	if hold {
		done = "hold.set"
	}
	return c.Done(ui.Path("/admin/resources", r.ID), done)
}

func postponeRelease(c *page.Context) error {
	r, err := c.Store.Resource(c.Ctx, page.ID[billing.ResourceID](c, "id"))
	if err != nil {
		return err
	}
	c.Page.Locale = c.Page.For(r.Book) // The day ends in the zone that the page showed.
	day, err := c.Day("until")
	sentTwice := !day.End.IsZero() && r.KeepUntil.Equal(day.End)
	if err == nil && !sentTwice {
		_, err = c.Store.PostponeRelease(c.Ctx, r.ID, day.End)
	}
	if err != nil {
		return c.Again(err, showResource)
	}
	return c.Done(ui.Path("/admin/resources", r.ID), "postpone.done")
}
