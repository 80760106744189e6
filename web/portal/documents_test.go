package portal_test

import (
	"net/http"
	"net/url"
	"testing"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/store/accounting"
	"meterbook/store/storetest"
	"meterbook/web/webtest"
	"meterbook/web/webtest/pdftest"
)

const worldlyName = "蓝山 Ромашка 😀🚀"

// invoicedShop has April's invoice for the worked examples, with 6% tax: a query, its correction, a purchase and a downgrade.
func invoicedShop(t *testing.T) *webtest.Site {
	s := storetest.SQLite(t, "2026-04-01T00:00:00+08:00")
	s.Publish("maxcompute-cn")
	s.OK(s.Store.SetSeller(s.Ctx, billing.Seller{Name: "Cloud Co", TaxID: "S-1"}))
	s.Customer("acme", "CNY", "5000")
	s.Customer("other", "CNY", "0")
	storetest.Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.Name, a.TaxID, a.Terms.Tax = worldlyName, "B-1", exact.Int(6) }))
	s.Resource("warehouse", "acme", "maxcompute-cn", "")
	s.Send("warehouse", "mapreduce", "", `{"core_seconds": 180000}`)
	storetest.Must(s.Store.Purchase(s.Ctx, accounting.Purchase{ID: "cu", Account: "acme", Product: "maxcompute-cn", Plan: "reserved", Units: 20, Months: 1}))
	s.Advance("2026-04-21T00:00:00+08:00")
	storetest.Must(s.Store.Change(s.Ctx, accounting.Change{ID: "cu", Units: new(int64(10))}))
	storetest.Must(s.Store.Correct(s.Ctx, accounting.Correction{Bill: 1, Amount: storetest.Money("-3"), Reason: "Goodwill"}))
	s.Advance("2026-05-01T03:00:00+08:00")
	return webtest.Serve(s)
}

func TestPDFsSayWhatWasChargedInBothLanguages(t *testing.T) {
	t.Parallel()
	site := invoicedShop(t)
	v := site.SignIn(site.Admit("acme", billing.Viewer))
	const name = "蓝山 Ромашка 😀[U+1F680]"
	pdftest.Want(t, v.Get("/bills/B-000001").Follow("PDF").Body, "Bill B-000001 ¥24.38", name, "Cloud Co", "Tax ID: B-1", "Tax ID: S-1",
		"1 April 2026 (UTC+8)", "50 core-hours × ¥0.46 ¥23.00", "Tax 6% ¥1.38", "Total ¥24.38", "Page 1 of 1")
	pdftest.Want(t, v.Get("/bills/B-000002").Follow("PDF").Body, "Adjusts B-000001", "Goodwill", "Tax 6% −¥0.18", "Total −¥3.18")
	pdftest.Want(t, v.Get("/orders/O-000001").Follow("PDF").Body, "Order O-000001 ¥3,180.00", name, "20 CU × ¥150.00 × 1 month ¥3,000.00", "Tax 6% ¥180.00")
	pdftest.Want(t, v.Get("/orders/O-000002").Follow("PDF").Body, "Order O-000002 −¥530.00", "Tax ¥30.00", "Returned to the balance")

	// 23 − 3 + 3,000 − 500 before tax.
	list := v.Get("/invoices").Want(http.StatusOK, "April 2026 INV-000001", "¥2,671.20 with ¥151.20 tax")
	file := list.Follow("PDF")
	site.Want("its type and name", file.Header.Get("Content-Type")+" "+file.Header.Get("Content-Disposition"), `application/pdf attachment; filename="INV-000001.pdf"`)
	pdftest.Want(t, file.Body, "Invoice INV-000001 ¥2,671.20", name, "1 April 2026 – 30 April 2026 (UTC+8)", "Before tax ¥2,520.00",
		"Tax 6% of ¥2,520.00 ¥151.20", "Amount due ¥0.00", "Opening balance ¥0.00", "Top-up +¥5,000.00", "Closing balance ¥2,328.80",
		"20 CU ¥150.00 6% ¥3,000.00", "Downgrade · Refund 6% −¥500.00", "to 10 CU", "Correction 6% −¥3.00")
	site.Want("the export", list.Follow("FOCUS").Path, "/explorer/focus?month=2026-04")

	storetest.Must(site.Store.EditAccount(site.Ctx, "acme", func(a *billing.Account) { a.Name = "Renamed" }))
	site.OK(site.Store.SetSeller(site.Ctx, billing.Seller{Name: "Sold"}))
	site.Want("the same file after both were renamed", string(list.Follow("PDF").Body) == string(file.Body), "true")

	v.Header.Set("Accept-Language", "zh-CN")
	pdftest.Want(t, v.Get("/invoices/INV-000001/pdf").Body, "月结单 INV-000001", "2026年4月", "期末余额 ¥2,328.80", "第 1 页，共 1 页")
	pdftest.Want(t, v.Get("/bills/B-000001/pdf").Body, "账单 B-000001", "各计费项的计算过程", "合计 ¥24.38")
	pdftest.Want(t, v.Get("/orders/O-000002/pdf").Body, "订单 O-000002", "降配")
}

func TestDocumentsAreForTheirAccountAndTheStaff(t *testing.T) {
	t.Parallel()
	site := invoicedShop(t)
	stranger, staff := site.SignIn(site.Admit("other", billing.Owner)), site.SignIn(site.Admit("", billing.Support))
	stranger.Get("/invoices").Want(http.StatusOK, "No invoices yet")
	for _, path := range []string{"/bills/B-000001/pdf", "/orders/O-000001/pdf", "/invoices/INV-000001/pdf", "/invoices/1/pdf"} {
		stranger.Get(path).Want(http.StatusNotFound)
		stranger.Get("/admin" + path).Want(http.StatusForbidden)
	}
	pdftest.Want(t, staff.Get("/admin/customers/acme").Follow("Invoices").Follow("PDF").Body, "INV-000001")
	pdftest.Want(t, staff.Get("/admin/bills/B-000001").Follow("PDF").Body, "B-000001")
	pdftest.Want(t, staff.Get("/admin/orders/O-000001").Follow("PDF").Body, "O-000001")
}

func TestSettingsChangeDetailsButNeverTerms(t *testing.T) {
	t.Parallel()
	site := invoicedShop(t)
	owner := site.SignIn(site.Admit("acme", billing.Owner))
	refused := owner.Get("/settings").Press("Save the details", "email", "nobody", "address", "Kept Street").
		Want(http.StatusUnprocessableEntity, "Contact e-mail must be an e-mail address", "Kept Street")
	refused.Press("Save the details", "email", "pay@example.com", "address", "1 Quay\r\nBerlin", "tax_id", "DE1", "tax_rate", "0", "discount", "100").
		Want(http.StatusOK, "Saved.", "Tax rate 6%").
		Press("Save notice settings", "threshold", "-1").Want(http.StatusUnprocessableEntity, "cannot be negative").
		Press("Save notice settings", "threshold", "3,000", "mail_language", "zh").Want(http.StatusOK, "Saved.")
	a := site.Account("acme")
	site.Want("the account", []any{a.Email, a.Address, a.TaxID, a.Terms.Tax, a.Terms.Discount, a.Threshold, a.Language}, "[pay@example.com 1 Quay\nBerlin DE1 6 0 3000 zh]")

	viewer := site.SignIn(site.Admit("acme", billing.Viewer))
	viewer.Get("/settings").Want(http.StatusOK, "Only an owner")
	viewer.Post("/settings/details", url.Values{"name": {"Mine"}}).Want(http.StatusForbidden)

	site.SignIn(site.Admit("", billing.Billing)).Get("/admin/customers/acme/terms").Press("Save", "tax_id", "DE2").Want(http.StatusOK, "Saved.")
	site.Want("after the staff's change", site.Account("acme").Address+site.Account("acme").TaxID, "1 Quay\nBerlinDE2")
}

func TestEachUserChoosesALanguageAndZone(t *testing.T) {
	t.Parallel()
	site := invoicedShop(t)
	for _, c := range []struct {
		account     billing.AccountID
		role        billing.Role
		form, order string
	}{{"acme", billing.Viewer, "/settings", "/orders/O-000001"}, {"", billing.Support, "/admin/preferences", "/admin/orders/O-000001"}} {
		v := site.SignIn(site.Admit(c.account, c.role))
		saved := v.Get(c.form).Press("Save language and time", "zone", "Mars").Want(http.StatusUnprocessableEntity, "must be a time zone").
			Press("Save language and time", "zone", "Europe/Berlin", "language", "zh").Want(http.StatusOK, "已保存")
		v.Get(c.order).Want(http.StatusOK, "2026年3月31日 18:00（UTC+2）")
		saved.Press("保存语言和时区", "zone", "", "language", "").Want(http.StatusOK, "Saved.")
		v.Get(c.order).Want(http.StatusOK, "1 April 2026, 00:00 (UTC+8)")
	}
}
