package admin

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/billing/exact"
	view "meterbook/views/admin"
	"meterbook/web/page"
	"meterbook/web/portal"
)

func mountCustomerTerms(r *page.Router) {
	r.GET("/admin/customers/:id/terms", page.StaffBills, withCustomer(termsForm))
	r.POST("/admin/customers/:id/terms", page.StaffBills, withCustomer(saveTerms))
	r.POST("/admin/customers/:id/limits", page.StaffBills, withCustomer(raiseLimit))
	r.POST("/admin/customers/:id/limits/remove", page.StaffBills, withCustomer(removeLimit))
}

func termsForm(c *page.Context) error { return c.Show(view.TermsPage(c.Page)) }

// parseNumber parses a numeric field. An empty one is zero.
func parseNumber(c *page.Context, name string) (exact.Number, error) {
	n, err := exact.Parse(cmp.Or(c.Figure(name), "0"))
	if err != nil {
		return n, billing.Invalidf(name, "must be a number like 12.50")
	}
	return n, nil
}

func saveTerms(c *page.Context) error {
	discount, errDiscount := c.Percent("discount")
	tax, errTax := c.Percent("tax_rate")
	limit, errLimit := c.Money("credit_limit")
	if c.Text("credit_limit") == "" {
		errLimit = nil
	}
	days, errDays := c.Whole("payment_days", int64(c.Page.Customer.PaymentDays))
	if c.Page.Typed.Has("payment_days") && c.Text("payment_days") == "" {
		days, errDays = 0, nil
	}
	ownRate := &tax
	if c.Text("tax_rate") == "" {
		ownRate = nil
	}
	if err := cmp.Or(errDiscount, errTax, errLimit, errDays); err != nil {
		return c.Again(err, termsForm)
	}
	return editCustomer(c, view.CustomerPath(c.Account), func(a *billing.Account) {
		a.Name = c.Text("name")
		a.Email = page.Field[billing.Email](c, "email")
		a.Language = page.Field[billing.Language](c, "language")
		portal.ReadTaxDetails(c, a)
		a.Terms.Discount = discount
		a.TaxCategory = "" // The form replaces its own rate, so an empty one leaves that to the tax rules.
		a.SetTax(ownRate, page.Field[billing.TaxCategory](c, "tax_category"))
		a.PaymentDays = int(days)
		a.CreditLimit = limit
	})
}

func editCustomer(c *page.Context, next string, edit func(*billing.Account)) error {
	if _, err := c.Store.EditAccount(c.Ctx, c.Account, edit); err != nil {
		return c.Again(err, termsForm)
	}
	return c.Done(next, "saved")
}

func chosenLimit(c *page.Context) func(billing.RaisedLimit) bool {
	return func(r billing.RaisedLimit) bool { return view.LimitKey(r) == c.Text("limit") }
}

func readLimit(c *page.Context) (raised billing.RaisedLimit, err error) {
	limits := view.Raisable(c.Page)
	i := slices.IndexFunc(limits, chosenLimit(c))
	if i < 0 {
		return raised, billing.Invalidf("limit", "is missing")
	}
	raised = limits[i]
	if raised.Value, err = parseNumber(c, "value"); err != nil {
		return raised, err
	}
	if _, whole := raised.Value.Int64(); !whole && raised.Name == billing.MaxResourcesLimit {
		return raised, billing.Invalidf("value", "must be a whole number")
	}
	if raised.Value.Cmp(limits[i].Value) <= 0 {
		return raised, billing.Invalidf("value", "must be greater than the plan's limit of %s", limits[i].Value)
	}
	return raised, nil
}

func raiseLimit(c *page.Context) error {
	raised, err := readLimit(c)
	if err != nil {
		return c.Again(err, termsForm)
	}
	return editCustomer(c, view.CustomerPath(c.Account, "terms"), func(a *billing.Account) {
		a.Raised = append(slices.DeleteFunc(a.Raised, chosenLimit(c)), raised)
	})
}

func removeLimit(c *page.Context) error {
	return editCustomer(c, view.CustomerPath(c.Account, "terms"), func(a *billing.Account) {
		a.Raised = slices.DeleteFunc(a.Raised, chosenLimit(c))
	})
}
