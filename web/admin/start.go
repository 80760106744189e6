package admin

import (
	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/invoice"
	"meterbook/billing/operations"
	"meterbook/store/accounting"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func mountStart(r *page.Router) {
	r.GET("/admin/start", page.StaffSees, firstSteps)
	r.POST("/admin/start", page.StaffBills, chooseBusinessKind)
	r.GET("/admin/seller", page.StaffOwns, sellerForm)
	r.POST("/admin/seller", page.StaffOwns, saveSeller)
}

func firstSteps(c *page.Context) error {
	s, err := loadFirstSteps(c)
	if err != nil {
		return err
	}
	if s.Resource != nil { // A list does not say exactly whether it is served.
		r, err := c.Store.Resource(c.Ctx, s.Resource.ID)
		if err != nil {
			return err
		}
		s.Resource = &r.Resource
	}
	return c.Show(view.StartPage(c.Page, s))
}

func chooseBusinessKind(c *page.Context) error {
	if err := c.Store.SetBusinessKind(c.Ctx, page.Field[operations.BusinessKind](c, "kind")); err != nil {
		return c.Again(err, firstSteps)
	}
	return c.GoTo("/admin/start")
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
	if s.Kind, err = c.Store.BusinessKind(c.Ctx); err != nil || s.Kind == "" {
		return s, err
	}
	err = loadStepsOfKinds(c, &s)
	return s, err
}

// loadStepsOfKinds adds the steps that only some kinds of business have.
func loadStepsOfKinds(c *page.Context, s *view.Start) error {
	rules, err := c.Store.TaxRules(c.Ctx)
	if err != nil {
		return err
	}
	s.TaxRules = len(rules) > 0
	options, err := c.Store.SignInOptions(c.Ctx)
	if err != nil {
		return err
	}
	s.SignUps = options.Registration && c.Mailer != nil || options.SignUpURL != ""
	endpoints, err := c.Store.Endpoints(c.Ctx)
	if err != nil {
		return err
	}
	s.Webhooks = len(endpoints) > 0
	first := billing.Paging{Limit: 1}
	if s.Subscription, err = firstOf(c.Store.Subscriptions(c.Ctx, accounting.SubscriptionFilter{}, first)); err != nil {
		return err
	}
	s.Invoice, err = firstOf(c.Store.FindInvoices(c.Ctx, invoice.Filter{}, first))
	return err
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
