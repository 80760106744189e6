package checkout

import (
	"net/url"
	"strconv"

	"meterbook/billing/checkout"
	"meterbook/views/ui"
)

func onIf(is bool) string {
	if is {
		return "on"
	}
	return ""
}

func count(n int64) string {
	if n == 0 {
		return ""
	}
	return strconv.FormatInt(n, 10)
}

// Link returns the address of the checkout with a choice filled in.
func Link(c checkout.Choice) string {
	query := url.Values{}
	set := func(pairs ...string) {
		for i := 0; i < len(pairs); i += 2 {
			if pairs[i+1] != "" {
				query.Add(pairs[i], pairs[i+1])
			}
		}
	}
	set("product", string(c.Product), "plan", string(c.Plan), "region", string(c.Region), "units", count(c.Units),
		"months", count(int64(c.Months)), "trial", onIf(c.Trial), "subscription", string(c.Subscription),
		"separate", onIf(c.Separate), "when", string(c.When), "coupon", string(c.Coupon),
		"keep_balance", onIf(c.KeepBalance))
	if !c.AutoRenew {
		set("auto", "off")
	}
	if c.TopUp != 0 {
		set("top_up", c.TopUp.String())
	}
	if t := c.TaxDetails; t != nil {
		set("country", string(t.Country), "tax_id", t.TaxID)
	}
	if t := c.Targets; t != nil {
		set("targets", "on")
		for _, id := range t.Existing {
			set("resources", string(id))
		}
		if t.New != nil {
			set("new", "on", "name", t.New.Name)
			for name, text := range t.New.Attributes {
				set("attributes."+name, text)
			}
		}
	}
	return ui.Link(Path, query)
}

// Link returns the address of this form. A visitor's leaves the resources open, for the account that they sign in to.
func (f Form) Link() string {
	c := f.Choice
	if !f.Quoted {
		c.Targets = nil
	}
	return Link(c)
}

// signUpLink passes the choice on to the operator's own sign-up page, as the price page does.
func (f Form) signUpLink() string {
	return ui.AddQuery(f.SignUp.URL, ui.PlanChoice(f.Book, f.plan(), f.Months, f.Trial))
}
