package portal

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/billing/payment"
	"meterbook/store/accounting"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

func mountInvoicePayment(r *page.Router) {
	r.GET("/invoices/:id/pay", page.CustomerSees, withPayable(showPayable))
	r.POST("/invoices/:id/pay", page.CustomerActs, withPayable(payInvoiceByCard))
}

// payable is an unpaid invoice, with the unpaid ones before it and what a card can pay.
type payable struct {
	invoice.Invoice
	older []invoice.Invoice
	offer payment.Offer
}

// unpaidInvoices returns the account's open and overdue invoices, oldest first.
func unpaidInvoices(c *page.Context) ([]invoice.Invoice, error) {
	list, err := c.Store.FindInvoices(c.Ctx, invoice.Filter{Account: c.Account, Unpaid: true},
		billing.Paging{Limit: billing.MaxPageSize})
	return list.Items, err
}

// withPayable loads the invoice in the path. If it has been paid, as it may have been since a reminder, it says so.
func withPayable(handle func(*page.Context, payable) error) page.Handler {
	return func(c *page.Context) error {
		id := invoiceID(c)
		unpaid, err := unpaidInvoices(c)
		if err != nil {
			return err
		}
		i := slices.IndexFunc(unpaid, func(v invoice.Invoice) bool { return v.ID == id })
		if i < 0 {
			if _, err := c.Store.Invoice(c.Ctx, id); err != nil {
				return err
			}
			return c.Done("/invoices", "due.already_paid")
		}
		offer, err := c.Store.CardOffer(c.Ctx, c.Account)
		if err != nil {
			return err
		}
		return handle(c, payable{Invoice: unpaid[i], older: unpaid[:i], offer: offer})
	}
}

func showPayable(c *page.Context, v payable) error {
	opening, err := c.Store.OpeningDebt(c.Ctx, c.Account)
	if err != nil {
		return err
	}
	return c.Show(view.PayInvoicePage(c.Page, v.Invoice, v.older, opening, v.offer))
}

func payInvoiceByCard(c *page.Context, v payable) error {
	form := func(c *page.Context) error { return showPayable(c, v) }
	if c.Text("due") != v.AmountDue.String() {
		return c.Again(billing.Invalidf("", "the amount due has changed; check it and try again"), form)
	}
	k := accounting.Checkout{Amount: v.offer.Range.RoundUp(v.AmountDue), Consent: c.Text("save") != ""}
	return visitCheckout(c, k, checkoutOrigin{
		title: c.Page.T("due.card_item", "id", v.ID.String()), path: "/invoices/" + v.ID.String() + "/pay",
		next: "/invoices", form: form,
	})
}
