package admin

import (
	"fmt"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/store/accounting"
	view "meterbook/views/admin"
	"meterbook/web/page"
	"meterbook/web/portal"
)

func mountCustomerBills(r *page.Router) {
	const sees, bills = page.StaffSees, page.StaffBills
	r.GET("/admin/bills/:id", sees, showBill)
	r.GET("/admin/bills/:id/records", sees, billRecords)
	r.GET("/admin/bills/:id/correction", bills, correctionForm)
	r.POST("/admin/bills/:id/correction", bills, correctBill)
	r.GET("/admin/records/:seq", sees, showRecord)
	r.GET("/admin/records/:seq/void", bills, voidForm)
	r.POST("/admin/records/:seq/void", bills, voidRecord)
}

func showBill(c *page.Context) error {
	b, err := portal.WholeBill(c)
	if err != nil {
		return err
	}
	return showForCustomer(c, b.Account, view.BillPage(c.Page, b))
}

func billRecords(c *page.Context) error {
	r, err := portal.LoadRecords(c)
	if err != nil {
		return err
	}
	return showForCustomer(c, r.Bill.Account, view.RecordsPage(c.Page, r))
}

// parseCorrection reads the correction form, whose amount is unsigned and has a separate direction.
func parseCorrection(c *page.Context, currency money.Currency) (accounting.Correction, error) {
	amount, err := c.MoneyIn("amount", currency)
	if err == nil && amount <= 0 {
		err = billing.Invalidf("amount", "must be greater than zero")
	}
	if c.Text("direction") != view.ChargeMore {
		amount = -amount
	}
	return accounting.Correction{
		Bill: billing.ParseSerial[billing.BillID](c.Param("id")), Amount: amount, Reason: c.Text("reason"),
		Key: c.Key(),
	}, err
}

func correctionForm(c *page.Context) error {
	b, err := portal.WholeBill(c)
	if err != nil {
		return err
	}
	var next bill.Bill
	if c.Text("amount") != "" {
		co, err := parseCorrection(c, b.Book.Currency)
		if err == nil {
			next, err = c.Store.PreviewCorrection(c.Ctx, co)
		}
		if err != nil && !c.SetFormError(err) {
			return err
		}
	}
	return showPeriodChange(c, b.Account, b.Book, b.Statement.Period, view.CorrectionPage(c.Page, b, next))
}

func correctBill(c *page.Context) error {
	b, err := c.Store.Bill(c.Ctx, billing.ParseSerial[billing.BillID](c.Param("id")))
	if err != nil {
		return err
	}
	co, err := parseCorrection(c, c.Page.Book(b.Product).Currency)
	if err != nil {
		return c.Again(err, correctionForm)
	}
	issued, err := c.Store.Correct(c.Ctx, co)
	if err != nil {
		return c.Again(err, correctionForm)
	}
	return c.Done("/admin/bills/"+issued.ID.String(), "correct.done")
}

func loadRecord(c *page.Context) (bill.Record, error) {
	return c.Store.Record(c.Ctx, page.Number[billing.EventSeq](c, "seq"))
}

func showRecord(c *page.Context) error {
	r, err := loadRecord(c)
	if err != nil {
		return err
	}
	return showForCustomer(c, r.Account, view.RecordPage(c.Page, r))
}

func voidForm(c *page.Context) error {
	r, err := loadRecord(c)
	if err != nil {
		return err
	}
	if r.Voided {
		return c.GoTo(fmt.Sprint("/admin/records/", r.Seq))
	}
	v, err := c.Store.PreviewVoid(c.Ctx, r.Seq)
	if err != nil {
		return c.Again(err, showRecord)
	}
	return showPeriodChange(c, r.Account, r.Book, v.Period, view.VoidPage(c.Page, r, v))
}

func voidRecord(c *page.Context) error {
	r, err := loadRecord(c)
	if err != nil {
		return err
	}
	if err := c.Store.VoidEvent(c.Ctx, r.Source, r.ID, c.Text("reason")); err != nil {
		return c.Again(err, voidForm)
	}
	return c.Done(fmt.Sprint("/admin/records/", r.Seq), "void.done")
}
