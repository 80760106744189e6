package admin

import (
	"github.com/a-h/templ"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/store/accounting"
	view "meterbook/views/admin"
	"meterbook/views/locale"
	"meterbook/web/auth"
	"meterbook/web/page"
)

func mountCustomers(r *page.Router) {
	const sees, bills = page.StaffSees, page.StaffBills
	r.GET("/admin/customers", sees, listCustomers)
	r.GET("/admin/new-customer", bills, newCustomerForm)
	r.POST("/admin/new-customer", bills, createCustomer)

	const one = "/admin/customers/:id"
	r.GET(one, sees, withCustomer(showCustomer))
	r.GET(one+"/resources", sees, withCustomer(customerResources))
	r.GET(one+"/bills", sees, withCustomer(customerBills))
	r.GET(one+"/ledger", sees, withCustomer(customerLedger))
	r.GET(one+"/notices", sees, withCustomer(customerNotices))
	r.POST(one+"/view-portal", sees, withCustomer(viewPortal))
	r.POST(one+"/leave-portal", sees, withCustomer(leavePortal))

	mountCustomerResources(r)
	mountCustomerOrders(r)
	mountCustomerMoney(r)
	mountCustomerCorrections(r)
	mountCustomerTerms(r)
	mountCustomerContracts(r)
	mountCustomerBills(r)
}

// withCustomer is middleware that loads the customer in the URL.
func withCustomer(h page.Handler) page.Handler {
	return func(c *page.Context) error {
		if err := setCustomer(c, page.ID[billing.AccountID](c, "id")); err != nil {
			return err
		}
		return h(c)
	}
}

// setCustomer makes a page show one customer: amounts are in their currency, and times in their products' zone.
func setCustomer(c *page.Context, id billing.AccountID) (err error) {
	p := c.Page
	p.Customer, err = c.Store.Account(c.Ctx, id)
	c.Account = id
	p.Locale = locale.New(p.Language, p.User.Zone, p.Catalog.Zone(p.Customer.Currency))
	return err
}

// showForCustomer sends a page about something that belongs to a customer.
func showForCustomer(c *page.Context, id billing.AccountID, content templ.Component) error {
	if err := setCustomer(c, id); err != nil {
		return err
	}
	return c.Show(content)
}

func listCustomers(c *page.Context) error {
	list, err := c.Store.Accounts(c.Ctx, accounting.AccountFilter{Search: c.Text("q")}, c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.CustomersPage(c.Page, list))
}

func newCustomerForm(c *page.Context) error { return c.Show(view.NewCustomerPage(c.Page)) }

func createCustomer(c *page.Context) error {
	a, err := c.Store.CreateAccount(c.Ctx, accounting.NewAccount{
		ID: page.Field[billing.AccountID](c, "id"), Name: c.Text("name"), Email: page.Field[billing.Email](c, "email"),
		Currency: page.Field[money.Currency](c, "currency"), Language: page.Field[billing.Language](c, "language"),
	})
	if err != nil {
		return c.Again(err, newCustomerForm)
	}
	if c.Text("invite") != "" {
		if err := setCustomer(c, a.ID); err != nil {
			return err
		}
		return auth.Invite(c, a.Email, billing.Owner)
	}
	return c.Done(view.CustomerPath(a.ID), "customer.created")
}
