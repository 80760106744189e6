package admin

import (
	"github.com/labstack/echo/v4"

	"meterbook/billing"
	"meterbook/billing/notice"
	view "meterbook/views/admin"
	"meterbook/views/documents"
	"meterbook/web/page"
)

func listDeliveries(c *page.Context) error {
	list, err := c.Store.Deliveries(c.Ctx, page.Field[notice.State](c, "state"), c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.OutboxPage(c.Page, list, c.Mailer != nil))
}

// retryDelivery retries the delivery that the form names, or else all that have failed.
func retryDelivery(c *page.Context) error {
	id, err := c.Whole("id", 0)
	switch {
	case err != nil:
	case c.Page.Typed.Has("id"):
		err = c.Store.RetryDelivery(c.Ctx, notice.DeliveryID(id))
	default:
		err = c.Store.RetryFailedDeliveries(c.Ctx)
	}
	if err != nil && billing.CodeOf(err) != billing.NotFound { // That one has been sent meanwhile.
		return err
	}
	return c.Done(c.Next("/admin/outbox"), "outbox.retried")
}

// sendTestMail waits for the mail server, so that its answer can be shown.
func sendTestMail(c *page.Context) error {
	if c.Mailer == nil {
		return echo.ErrNotFound
	}
	p := c.Page
	to, err := billing.ParseEmail("to", c.Text("to"))
	if err != nil {
		return c.Again(err, listDeliveries)
	}
	mail := documents.Mail{
		Title: p.T("outbox.test_title"), Body: p.T("outbox.test_body"), Action: p.T("notice.open"),
		URL: c.PublicURL.String() + "/",
	}
	if err := c.Mailer.Send(c.Ctx, string(to), p.Locale, mail); err != nil {
		return c.Again(billing.Invalidf("", "the e-mail was not sent: %v", err), listDeliveries)
	}
	return c.Done("/admin/outbox", "outbox.test_sent")
}
