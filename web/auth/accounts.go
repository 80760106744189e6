package auth

import (
	"cmp"
	"net/url"

	"meterbook/billing"
	view "meterbook/views/auth"
	"meterbook/web/page"
)

// mountAccounts adds the routes of a sign-in's accounts. The role in the current one does not matter to them.
func mountAccounts(r *page.Router) {
	r.GET("/accounts", page.CustomerSees, showAccounts)
	r.POST("/accounts/switch", page.CustomerSees, func(c *page.Context) error {
		return c.SwitchTo(page.Field[billing.AccountID](c, "account"), "/")
	})
	r.POST("/accounts/claim", page.CustomerSees, claimAccount)
	r.POST("/accounts/merge", page.CustomerSees, mergeSignIn)
	r.POST("/accounts/new", page.CustomerSees, addAccount)
}

func showAccounts(c *page.Context) error {
	if len(c.Page.Accounts) == 0 { // A portal link, or the staff's view of a portal.
		return c.GoTo("/")
	}
	options, errOptions := c.Store.SignInOptions(c.Ctx)
	unclaimed, err := c.Store.UnclaimedAccounts(c.Ctx, c.Session())
	if err := cmp.Or(errOptions, err); err != nil {
		return err
	}
	c.Page.URL = &url.URL{Path: "/accounts"} // Where a change of language leads back to.
	return showRegistration(c, view.Accounts(c.Page, unclaimed, options.Registration))
}

func claimAccount(c *page.Context) error {
	if err := c.Store.ClaimAccount(c.Ctx, c.Session(), page.Field[billing.AccountID](c, "account"), c.Client()); err != nil {
		return c.Again(err, showAccounts)
	}
	return c.Done("/accounts", "link.sent")
}

func mergeSignIn(c *page.Context) error {
	if err := c.Store.MergeSignIn(c.Ctx, c.Session(), c.FormValue("password"), c.Client()); err != nil {
		return c.Again(err, showAccounts)
	}
	return c.Done("/accounts", "accounts.merged")
}

func addAccount(c *page.Context) error {
	if err := c.Store.AddAccount(c.Ctx, c.Session(), registration(c), c.Key()); err != nil {
		return c.Again(err, showAccounts)
	}
	return c.Done(c.Next("/"), "accounts.added")
}
