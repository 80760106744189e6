package checkout

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/checkout"
	"meterbook/billing/money"
	"meterbook/web/page"
)

// readChoice reads the form or a link. The book is nil if neither says which of several products is meant. With a book,
// an error is about a field that the choice leaves out.
func readChoice(c *page.Context) (*book.Book, checkout.Choice, error) {
	choice := checkout.Choice{
		Product: page.Field[billing.ProductID](c, "product"), Plan: page.Field[billing.PlanID](c, "plan"),
		Region: page.Field[billing.RegionID](c, "region"), Trial: c.Text("trial") != "",
		AutoRenew:    !c.Page.Typed.Has("auto") || slices.Contains(c.Page.Typed["auto"], "on"),
		Subscription: page.Field[billing.SubscriptionID](c, "subscription"), Separate: c.Text("separate") != "",
		Coupon:      billing.CouponCode(cmp.Or(c.Text("code"), c.Text("coupon"))),
		KeepBalance: c.Text("keep_balance") != "",
	}
	b, err := findBook(c, &choice)
	if b == nil || err != nil {
		return nil, choice, err
	}
	// A time that was chosen for one plan says nothing of another.
	if shown := c.Text("shown"); shown == "" || shown == string(choice.Plan) {
		choice.When = page.Field[checkout.When](c, "when")
	}
	choice.Targets = readTargets(c, b)
	if c.Page.Typed.Has("country") {
		choice.TaxDetails = &checkout.TaxDetails{Country: page.Field[billing.Country](c, "country"), TaxID: c.Text("tax_id")}
	}
	units, errUnits := positive(c, "units")
	months, errMonths := positive(c, "months")
	topUp, errTopUp := readTopUp(c)
	choice.Units, choice.Months, choice.TopUp = units, int(months), topUp
	return b, choice, cmp.Or(errUnits, errMonths, errTopUp)
}

// findBook returns the book that a choice is from, as the reader may see it, and fills in its product and plan.
func findBook(c *page.Context, choice *checkout.Choice) (b *book.Book, err error) {
	p := c.Page
	if canOrder(c) { // A public page hides the customer's own private plans too.
		if p.Catalog, err = c.Store.VisibleCatalog(c.Ctx); err != nil {
			return nil, err
		}
	}
	if choice.Subscription != "" && c.Account != "" {
		s, err := c.Store.Subscription(c.Ctx, choice.Subscription)
		if err != nil {
			return nil, err
		}
		choice.Product, choice.Plan = s.Product, cmp.Or(choice.Plan, s.Plan)
	}
	if choice.Product == "" {
		onSale := p.Catalog.OnSale(p.Account().Currency, p.Now)
		if len(onSale) != 1 {
			return nil, nil
		}
		choice.Product = onSale[0].Product
	}
	e := p.Catalog.At(choice.Product, p.Now)
	if e == nil {
		return nil, billing.Missing("product", choice.Product)
	}
	choice.Plan = cmp.Or(choice.Plan, checkout.SuggestPlan(e.Book))
	p.Concerning = e.Book
	return e.Book, nil
}

// readTargets returns nil if the request says nothing of resources.
func readTargets(c *page.Context, b *book.Book) *checkout.Targets {
	t := &checkout.Targets{Existing: page.Fields[billing.ResourceID](c, "resources")}
	if c.Text("new") != "" {
		t.New = &checkout.NewResource{Name: c.Text("name"), Attributes: map[string]string{}}
		for _, f := range b.Attributes.List {
			// Only the operator's service reports an attribute that has a default.
			if text := c.Text("attributes." + f.Name); text != "" && f.Default == nil && f.Derive == nil {
				t.New.Attributes[f.Name] = text
			}
		}
	}
	if c.Text("targets") == "" && len(t.Existing) == 0 && t.New == nil {
		return nil
	}
	return t
}

// positive returns zero for a field that was not sent, or is not a whole number above zero.
func positive(c *page.Context, name string) (int64, error) {
	n, err := c.Whole(name, 0)
	if err == nil && n < 1 && c.Page.Typed.Has(name) {
		return 0, billing.Invalidf(name, "must be greater than zero")
	}
	return n, err
}

func readTopUp(c *page.Context) (money.Amount, error) {
	if !c.Page.Typed.Has("top_up") {
		return 0, nil
	}
	amount, err := c.Money("top_up")
	if err := cmp.Or(err, billing.CheckPositive("top_up", amount)); err != nil {
		return 0, err
	}
	return amount, nil
}
