// Package checkout has the handlers that take a visitor or a customer from a choice of a plan to being on it.
package checkout

import (
	"cmp"
	"maps"

	"meterbook/billing"
	"meterbook/billing/checkout"
	"meterbook/store/accounting"
	"meterbook/store/auth"
	view "meterbook/views/checkout"
	"meterbook/views/ui"
	"meterbook/web/page"
)

// Mount adds the routes.
func Mount(r *page.Router) {
	r.GET(view.Path, page.Anyone, show)
	r.POST(view.Path+"/update", page.Anyone, update)
	r.POST(view.Path+"/register", page.Anyone, register)
	r.POST(view.Path, page.CustomerActs, confirm)
	r.GET(view.Path+"/:id", page.CustomerSees, showOutcome)
	r.POST(view.Path+"/:id/cancel", page.CustomerActs, cancel)
}

func canOrder(c *page.Context) bool { return c.Page.CanAct && !c.Page.User.IsStaff() }

func show(c *page.Context) error {
	if c.Text("subscription") != "" && c.Page.User.ID == 0 {
		return c.GoTo(ui.Link("/login", nil, "next", c.Page.URL.RequestURI()))
	}
	b, choice, err := readChoice(c)
	if b == nil && err == nil {
		return c.GoTo("/pricing")
	}
	// With a field that cannot be read, the rest is still shown.
	if err != nil && (b == nil || !c.SetFormError(err)) {
		return err
	}
	f := view.Form{Book: b, Quoted: canOrder(c)}
	if f.Quoted {
		err = loadQuote(c, &f, choice)
	} else {
		err = loadListQuote(c, &f, choice)
	}
	if err != nil {
		return err
	}
	if c.Page.Err == nil && !f.LacksCountry { // That is no mistake until they confirm.
		c.Page.Err = f.Problem
	}
	return c.Show(view.Page(c.Page, f))
}

func loadListQuote(c *page.Context, f *view.Form, choice checkout.Choice) (err error) {
	if f.Quote, err = checkout.ListQuote(f.Book, choice, c.Page.Now); err != nil || c.Page.User.ID != 0 {
		return err
	}
	options, err := c.Store.SignInOptions(c.Ctx)
	f.SignUp = view.SignUp{ByMail: options.Registration && c.Mailer != nil, Provider: options.Provider.Name}
	if !c.CanRegister(options) {
		f.SignUp.URL = options.SignUpURL
	}
	return err
}

func loadQuote(c *page.Context, f *view.Form, choice checkout.Choice) (err error) {
	if f.Quote, f.CouponError, err = quote(c, choice); err != nil {
		return err
	}
	live, errResources := c.Store.Resources(c.Ctx,
		accounting.ResourceFilter{Account: c.Account, Product: f.Product, Live: true}, billing.Paging{Limit: billing.MaxPageSize})
	f.Resources = live.Items
	f.Cards, err = c.Store.CardOffer(c.Ctx, c.Account)
	return cmp.Or(err, errResources)
}

// quote prices a choice. If only its coupon is at fault, it prices the rest, and returns that error apart.
func quote(c *page.Context, choice checkout.Choice) (q checkout.Quote, couponError, err error) {
	order := accounting.PlanOrder{Account: c.Account, Choice: choice, Client: c.Client()}
	q, err = c.Store.QuotePlanOrder(c.Ctx, order)
	if choice.Coupon == "" || err == nil && q.Redeemed.Code != "" {
		return q, nil, err
	}
	couponError = cmp.Or(err, q.Problem)
	if billing.CodeOf(couponError) == "" {
		return q, nil, couponError
	}
	order.Choice.Coupon = ""
	q, err = c.Store.QuotePlanOrder(c.Ctx, order)
	return q, couponError, err
}

// update shows the form with what was entered, at an address that can be reloaded.
func update(c *page.Context) error {
	query := maps.Clone(c.Page.Typed)
	for _, name := range view.Transient {
		query.Del(name)
	}
	return c.GoTo(ui.Link(view.Path, query))
}

// register mails a link that opens an account, and then leads back to the same choice.
func register(c *page.Context) error {
	b, choice, err := readChoice(c)
	if b == nil || err != nil {
		return update(c)
	}
	f := view.Form{Book: b}
	if err := loadListQuote(c, &f, choice); err != nil {
		return err
	}
	if !f.SignUp.ByMail {
		return update(c)
	}
	if err := c.Store.MailLink(c.Ctx, auth.LinkRequest{
		Purpose: billing.RegistrationLink, Address: c.Text("email"), Language: c.Page.Language, Client: c.Client(),
		Next: f.Link(),
	}); err != nil {
		return c.Again(err, show)
	}
	return c.GoTo(f.Link() + "&sent=1#field-email")
}
