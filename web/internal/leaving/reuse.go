package leaving

import (
	"cmp"

	"meterbook/billing"
	"meterbook/store/accounting"
	view "meterbook/views/leaving"
	"meterbook/views/ui"
	"meterbook/web/page"
)

// successorOf returns a new resource like a released one, in the form's account.
func successorOf(c *page.Context, old billing.Resource) accounting.NewResource {
	n := accounting.NewResource{
		ID: old.ID, Account: cmp.Or(page.Field[billing.AccountID](c, "account"), old.Account), Product: old.Product,
		Plan: cmp.Or(page.Field[billing.PlanID](c, "plan"), old.Plan), Region: old.Region, Attributes: old.Attributes,
		ReuseID: true, Reason: c.Text("reason"),
	}
	if n.Account == old.Account { // Another customer must not see what this one called it.
		n.Name = old.Name
	}
	return n
}

func reuseForm(c *page.Context) error {
	old, err := c.Store.Resource(c.Ctx, page.ID[billing.ResourceID](c, "id"))
	if err != nil {
		return err
	}
	if err := setCustomer(c, old.Account); err != nil {
		return err
	}
	c.Page.Concerning = old.Book
	v := view.Reuse{Old: old}
	n := successorOf(c, old.Resource)
	if v.Owner, err = c.Store.Account(c.Ctx, n.Account); err == nil {
		v.New, _, err = c.Store.PreviewResource(c.Ctx, n)
	} else if billing.CodeOf(err) == billing.NotFound {
		err = billing.Invalidf("account", "is not the ID of a customer")
	}
	if err != nil && !c.SetFormError(err) {
		return err
	}
	return c.Show(view.ReusePage(c.Page, v))
}

func reuseID(c *page.Context) error {
	old, err := c.Store.Resource(c.Ctx, page.ID[billing.ResourceID](c, "id"))
	if err != nil {
		return err
	}
	n := successorOf(c, old.Resource)
	if sentTwice := old.ReleasedAt.IsZero() && old.Account == n.Account; !sentTwice {
		if _, err := c.Store.CreateResource(c.Ctx, n); err != nil {
			return c.Again(err, reuseForm)
		}
	}
	return c.Done(ui.Path("/admin/resources", old.ID), "resource.was_created")
}
