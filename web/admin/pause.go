package admin

import (
	"slices"

	"meterbook/billing/overdue"
	"meterbook/store/accounting"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

// mountPauses uses the same handlers for one customer and for all, where the context has no account.
func mountPauses(r *page.Router) {
	const bills = page.StaffBills
	r.GET("/admin/pause", page.StaffSees, pauseForm)
	r.POST("/admin/pause", bills, pauseCollections)
	r.POST("/admin/pause/end", bills, resumeCollections)
	r.GET("/admin/customers/:id/pause", bills, withCustomer(pauseForm))
	r.POST("/admin/customers/:id/pause", bills, withCustomer(pauseCollections))
	r.POST("/admin/customers/:id/pause/end", bills, withCustomer(resumeCollections))
}

func readPause(c *page.Context) (accounting.PauseRequest, error) {
	lastDay, err := c.Day("until")
	return accounting.PauseRequest{Account: c.Account, Until: lastDay.End, Reason: c.Text("reason")}, err
}

func previewPause(c *page.Context) (*overdue.PauseEffect, error) {
	request, err := readPause(c)
	if err != nil || request.Until.IsZero() {
		return nil, err
	}
	effect, err := c.Store.PreviewPause(c.Ctx, request)
	if err != nil {
		return nil, err
	}
	return &effect, nil
}

func pauseForm(c *page.Context) error {
	effect, err := previewPause(c)
	if err != nil && !c.SetFormError(err) {
		return err
	}
	running, err := c.Store.CollectionPauses(c.Ctx)
	if err != nil {
		return err
	}
	ofAnother := func(p overdue.Pause) bool { return c.Account != "" && p.Account != "" && p.Account != c.Account }
	return c.Show(view.PausePage(c.Page, slices.DeleteFunc(running, ofAnother), effect))
}

func pauseCollections(c *page.Context) error {
	request, err := readPause(c)
	if err == nil {
		_, err = c.Store.PauseCollections(c.Ctx, request)
	}
	if err != nil {
		return c.Again(err, pauseForm)
	}
	return c.Done(view.PausePath(c.Account), "pause.done")
}

func resumeCollections(c *page.Context) error {
	if _, err := c.Store.ResumeCollections(c.Ctx, c.Account, ""); err != nil {
		return c.Again(err, pauseForm)
	}
	return c.Done(view.PausePath(c.Account), "pause.ended")
}
