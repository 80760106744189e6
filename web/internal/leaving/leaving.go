// Package leaving has the pages that export, close, erase and delete an account, and that reuse a resource's id.
package leaving

import (
	"context"
	"io"

	"github.com/a-h/templ"

	"meterbook/billing"
	"meterbook/billing/closure"
	"meterbook/store"
	"meterbook/store/leaving"
	"meterbook/views/admin"
	view "meterbook/views/leaving"
	"meterbook/views/locale"
	"meterbook/views/ui"
	"meterbook/web/internal/takeout"
	"meterbook/web/page"
)

// Mount adds the pages.
func Mount(r *page.Router) {
	const one, bills = "/admin/customers/:id", page.StaffBills
	r.POST("/settings/export", page.CustomerActs, func(c *page.Context) error { return export(c, c.Account) })
	r.GET(one+"/export", bills, exportForm)
	r.POST(one+"/export", bills, exportCustomer)

	closing := action{(*store.Store).CloseAccount, view.ClosePage, "leaving.close.done", false}
	reopening := action{(*store.Store).ReopenAccount, view.ClosePage, "leaving.reopen.done", false}
	erasing := action{(*store.Store).EraseAccount, view.ErasePage, "leaving.erase.done", true}
	deleting := action{(*store.Store).DeleteAccount, view.DeletePage, "leaving.delete.done", true}
	r.GET(one+"/close", bills, closing.form)
	r.POST(one+"/close", bills, closing.submit)
	r.POST(one+"/reopen", bills, reopening.submit)
	r.GET(one+"/erase", bills, erasing.form)
	r.POST(one+"/erase", bills, erasing.submit)
	r.GET(one+"/delete", bills, deleting.form)
	r.POST(one+"/delete", bills, deleting.submit)

	r.GET("/admin/resources/:id/reuse", bills, reuseForm)
	r.POST("/admin/resources/:id/reuse", bills, reuseID)
}

func accountID(c *page.Context) billing.AccountID { return page.ID[billing.AccountID](c, "id") }

// setCustomer makes a page show one customer, in their currency and their products' zone.
func setCustomer(c *page.Context, id billing.AccountID) (err error) {
	p := c.Page
	p.Customer, err = c.Store.Account(c.Ctx, id)
	p.Locale = locale.New(p.Language, p.User.Zone, p.Catalog.Zone(p.Customer.Currency))
	return err
}

func exportForm(c *page.Context) error {
	if err := setCustomer(c, accountID(c)); err != nil {
		return err
	}
	return c.Show(view.ExportPage(c.Page))
}

func exportCustomer(c *page.Context) error {
	if err := export(c, accountID(c)); err != nil {
		return c.Again(err, exportForm)
	}
	return nil
}

func export(c *page.Context, id billing.AccountID) error {
	if err := c.Store.AuditExport(c.Ctx, id, c.Text("reason")); err != nil {
		return err
	}
	return c.StreamFile(takeout.FileName(id), takeout.MediaType, func(w io.Writer) error {
		return takeout.Write(c.Ctx, w, c.Store, id)
	})
}

// action is one of the store's operations on an account, with the page that previews it.
type action struct {
	run   func(*store.Store, context.Context, leaving.Request) (closure.Outcome, error)
	page  func(*ui.Page, closure.Outcome) templ.Component
	done  string
	final bool // It cannot be undone, so the account's id must be typed.
}

func (a action) form(c *page.Context) error {
	if err := setCustomer(c, accountID(c)); err != nil {
		return err
	}
	// The form asks about the credit itself.
	outcome, err := a.run(c.Store, c.Ctx, leaving.Request{Account: accountID(c), Preview: true, ForfeitCredit: true})
	if err != nil {
		return err
	}
	return c.Show(a.page(c.Page, outcome))
}

func (a action) submit(c *page.Context) error {
	r := leaving.Request{
		Account: accountID(c), Reason: c.Text("reason"), ForfeitCredit: c.Text("forfeit_credit") != "", Key: c.Key(),
	}
	if a.final && c.Text("confirm") != string(r.Account) {
		return c.Again(billing.Invalidf("confirm", "does not match; type it exactly as it is shown"), a.form)
	}
	outcome, err := a.run(c.Store, c.Ctx, r)
	switch {
	case err != nil:
		return c.Again(err, a.form)
	case outcome.Account.ID == "":
		return c.Done("/admin/customers", a.done)
	}
	return c.Done(admin.CustomerPath(r.Account), a.done)
}
