package admin

import (
	"meterbook/billing"
	"meterbook/billing/payment"
	"meterbook/jobs/pay"
	"meterbook/store/accounting"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

const stripePath = "/admin/payments/stripe"

func mountPayments(r *page.Router) {
	r.GET("/admin/payments", page.StaffSees, listPayments)
	r.GET("/admin/payments/:id", page.StaffSees, showPayment)
	r.POST("/admin/payments/:id/refund", page.StaffBills, refundPayment)
	r.GET(stripePath, page.StaffOwns, stripeForm)
	r.POST(stripePath, page.StaffOwns, connectStripe)
	r.POST(stripePath+"/test", page.StaffOwns, testStripe)
	r.POST(stripePath+"/disconnect", page.StaffOwns, disconnectStripe)
}

func listPayments(c *page.Context) error {
	status, err := c.Store.StripeStatus(c.Ctx)
	if err != nil {
		return err
	}
	filter := accounting.PaymentFilter{
		Account: page.Field[billing.AccountID](c, "account"), State: page.Field[payment.State](c, "state"),
	}
	list, err := c.Store.Payments(c.Ctx, filter, c.Paging(true))
	if err != nil {
		return err
	}
	return c.Show(view.PaymentsPage(c.Page, status, list))
}

func paymentID(c *page.Context) payment.ID { return billing.ParseSerial[payment.ID](c.Param("id")) }

func showPayment(c *page.Context) error {
	k, err := c.Store.Payment(c.Ctx, paymentID(c))
	if err != nil {
		return err
	}
	account, err := c.Store.Account(c.Ctx, k.Account)
	if err != nil {
		return err
	}
	c.Page.Customer = account
	return c.Show(view.PaymentPage(c.Page, k, account))
}

func refundPayment(c *page.Context) error {
	k, err := c.Store.Payment(c.Ctx, paymentID(c))
	if err != nil {
		return err
	}
	var refund payment.Reversal
	amount, err := c.MoneyIn("amount", k.Currency)
	if err == nil {
		refund, err = c.Jobs.Stripe.Refund(c.Ctx,
			accounting.CardRefund{Payment: paymentID(c), Amount: amount, Key: c.Key()})
	}
	switch path := view.PaymentPath(paymentID(c)); {
	case err != nil:
		return c.Again(err, showPayment)
	case refund.Undone:
		return c.Again(billing.Invalidf("", "Stripe declined the refund, so the amount was returned to the balance"), showPayment)
	case refund.IsUnsent():
		return c.Done(path, "payments.refund_waits")
	default:
		return c.Done(path, "payments.refunded")
	}
}

func stripeForm(c *page.Context) error {
	status, err := c.Store.StripeStatus(c.Ctx)
	if err != nil {
		return err
	}
	return c.Show(view.StripePage(c.Page, status, c.PublicURL.JoinPath(pay.WebhookPath).String(), pay.EventTypes()))
}

func connectStripe(c *page.Context) error {
	minimums, err := payment.ParseMinimums("minimums", c.Text("minimums"))
	if err == nil {
		err = c.Jobs.Stripe.Connect(c.Ctx, payment.Settings{
			Key:           page.Field[billing.Secret](c, "secret_key"),
			SigningSecret: page.Field[billing.Secret](c, "signing_secret"), Minimums: minimums,
		})
	}
	return stripeDone(c, err, "stripe.saved")
}

func testStripe(c *page.Context) error {
	return stripeDone(c, c.Jobs.Stripe.Test(c.Ctx), "stripe.tested")
}

func disconnectStripe(c *page.Context) error {
	return stripeDone(c, c.Store.DisconnectStripe(c.Ctx), "stripe.disconnected")
}

func stripeDone(c *page.Context, err error, message string) error {
	if err != nil {
		return c.Again(err, stripeForm)
	}
	return c.Done(stripePath, message)
}
