package admin

import (
	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/store/accounting"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func mountStart(r *page.Router) {
	r.GET("/admin/start", page.StaffSees, firstSteps)
	r.GET("/admin/seller", page.StaffOwns, sellerForm)
	r.POST("/admin/seller", page.StaffOwns, saveSeller)
}

func firstSteps(c *page.Context) error {
	s, err := loadFirstSteps(c)
	if err != nil {
		return err
	}
	return c.Show(view.StartPage(c.Page, s))
}

// loadFirstSteps derives the setup checklist from the data, so a step counts however it was done.
func loadFirstSteps(c *page.Context) (s view.Start, err error) {
	first := billing.Paging{Limit: 1}
	last := billing.Paging{Limit: 1, NewestFirst: true}
	s = view.Start{EventsURL: c.PublicURL.JoinPath("api/v1/events").String()}
	if s.Drafts, err = c.Store.Drafts(c.Ctx); err != nil {
		return s, err
	}
	if s.Key, err = firstOf(c.Store.Keys(c.Ctx, false, first)); err != nil {
		return s, err
	}
	if s.Customer, err = firstOf(c.Store.Accounts(c.Ctx, accounting.AccountFilter{}, first)); err != nil {
		return s, err
	}
	if s.Resource, err = firstOf(c.Store.Resources(c.Ctx, accounting.ResourceFilter{Live: true}, first)); err != nil {
		return s, err
	}
	if s.Event, err = firstOf(c.Store.RecentEvents(c.Ctx, "", last)); err != nil {
		return s, err
	}
	if s.Refusal, err = firstOf(c.Store.RejectedEvents(c.Ctx, "", last)); err != nil {
		return s, err
	}
	if s.Resource != nil {
		if s.Bill, err = firstOf(c.Store.Bills(c.Ctx, s.Resource.Account, bill.Filter{}, first)); err != nil {
			return s, err
		}
	}
	return s, nil
}

func firstOf[T any](list billing.Page[T], err error) (*T, error) {
	if len(list.Items) == 0 {
		return nil, err
	}
	return &list.Items[0], err
}

func sellerForm(c *page.Context) error {
	return c.Show(view.SellerPage(c.Page, c.Next("/admin/seller")))
}

func saveSeller(c *page.Context) error {
	seller := billing.Seller{
		Name: c.Text("name"), Address: c.Text("address"), TaxID: c.Text("tax_id"),
		Email: page.Field[billing.Email](c, "email"), Country: page.Field[billing.Country](c, "country"),
		Transfer: c.Text("transfer"), BankAccount: c.Text("bank_account"), BIC: c.Text("bic"),
	}
	if err := c.Store.SetSeller(c.Ctx, seller); err != nil {
		return c.Again(err, sellerForm)
	}
	return c.Done(c.Next("/admin/seller"), "saved")
}
