package portal

import (
	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	view "meterbook/views/portal"
	"meterbook/views/ui"
	"meterbook/web/page"
)

func listResources(c *page.Context) (err error) {
	state := page.Field[billing.ResourceState](c, "state")
	f := accounting.ResourceFilter{
		Account: c.Account, Product: page.Field[billing.ProductID](c, "product"), Search: c.Text("q"),
		Live: state != billing.Released, Held: state == billing.Suspended, Released: state == billing.Released,
	}
	var list view.Resources
	if list.Page, err = c.Store.Resources(c.Ctx, f, c.Paging(false)); err != nil {
		return err
	}
	if list.Subscriptions, err = liveSubscriptions(c, c.Account); err != nil {
		return err
	}
	return c.Show(view.ResourcesPage(c.Page, list))
}

func liveSubscriptions(c *page.Context, account billing.AccountID) ([]subscription.Subscription, error) {
	live, err := c.Store.Subscriptions(c.Ctx, accounting.SubscriptionFilter{Account: account, Live: true},
		billing.Paging{Limit: billing.MaxPageSize})
	return live.Items, err
}

func resourceID(c *page.Context) billing.ResourceID { return page.ID[billing.ResourceID](c, "id") }

// LoadResource loads the resource in the URL.
func LoadResource(c *page.Context) (r view.Resource, err error) {
	if r.Entitled, err = c.Store.Resource(c.Ctx, resourceID(c)); err != nil {
		return r, err
	}
	if r.History, err = c.Store.ResourceHistory(c.Ctx, resourceID(c)); err != nil {
		return r, err
	}
	if r.Choices, err = c.Store.PlanChoices(c.Ctx, resourceID(c)); err != nil {
		return r, err
	}
	if r.Usage, err = LiveUsage(c, r.Account); err != nil {
		return r, err
	}
	c.Page.Concerning = r.Book
	r.Subscriptions, err = liveSubscriptions(c, r.Account)
	return r, err
}

func showResource(c *page.Context) error {
	r, err := LoadResource(c)
	if err != nil {
		return err
	}
	return c.Show(view.ResourcePage(c.Page, r))
}

// ChangePlan moves a resource to a plan, or shows the form again.
func ChangePlan(c *page.Context, form page.Handler) error {
	r, err := c.Store.ChangeResource(c.Ctx, resourceID(c), page.Field[billing.PlanID](c, "plan"), nil)
	if err != nil {
		return c.Again(err, form)
	}
	return c.Done(c.Page.Own(ui.Path("/resources", r.ID)), "resource.switched")
}

func releaseForm(c *page.Context) error {
	r, err := c.Store.Resource(c.Ctx, resourceID(c))
	if err != nil {
		return err
	}
	return c.Show(view.ReleasePage(c.Page, r))
}

// Release releases a resource whose name was typed, or shows the form again.
func Release(c *page.Context, form page.Handler) error {
	r, err := c.Store.Resource(c.Ctx, resourceID(c))
	if err != nil {
		return err
	}
	if typed := c.Text("name"); typed != r.Label() && typed != string(r.ID) {
		return c.Again(billing.Invalidf("name", "does not match; type it exactly as it is shown"), form)
	}
	if _, err := c.Store.ReleaseResource(c.Ctx, resourceID(c)); err != nil {
		return c.Again(err, form)
	}
	return c.Done(view.ResourcePath(c.Page, r.Resource), "release.done")
}

// chosenBook returns the price book of the form's product, or else the first; nil if there is none.
func chosenBook(c *page.Context, products []*catalog.Edition) *book.Book {
	for i, e := range products {
		if i == 0 || e.Product == page.Field[billing.ProductID](c, "product") {
			c.Page.Concerning = e.Book
		}
	}
	return c.Page.Concerning
}

// ChosenProduct returns the price book and default plan for a new resource; both are nil if nothing is sold.
func ChosenProduct(c *page.Context) (b *book.Book, defaultPlan *book.Plan, err error) {
	b = chosenBook(c, c.Page.Creatable())
	if b != nil {
		defaultPlan, err = b.ChoosePlan("")
	}
	return b, defaultPlan, err
}

func newResourceForm(c *page.Context) error {
	b, defaultPlan, err := ChosenProduct(c)
	if err != nil {
		return err
	}
	return c.Show(view.NewResourcePage(c.Page, b, defaultPlan))
}

// CreateResource adds a resource to the request's account, or shows the form again.
func CreateResource(c *page.Context, form page.Handler) error {
	n := accounting.NewResource{
		ID: page.Field[billing.ResourceID](c, "id"), Account: c.Account,
		Product: page.Field[billing.ProductID](c, "product"),
		Plan:    page.Field[billing.PlanID](c, "plan"), Region: page.Field[billing.RegionID](c, "region"),
		Attributes: billing.Data{},
	}
	if e := c.Page.Catalog.At(n.Product, c.Page.Now); e != nil {
		for _, f := range e.Attributes.List {
			if text := c.Text("attributes." + f.Name); text != "" {
				n.Attributes[f.Name] = billing.Datum{Text: text}
			}
		}
	}
	r, err := c.Store.CreateResource(c.Ctx, n)
	if err != nil {
		return c.Again(err, form)
	}
	return c.Done(c.Page.Own(ui.Path("/resources", r.ID)), "resource.was_created")
}
