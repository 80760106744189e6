package movein_test

import (
	"bytes"
	"io"
	"mime/multipart"
	"net/http"
	"testing"

	"meterbook/billing"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

func TestMain(m *testing.M) { Main(m) }

const path = "/admin/import-customers"

func upload(v *webtest.Visitor, content string) *webtest.Page {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	Must(0, form.WriteField("csrf", v.Get(path).Find("main [name=csrf]").AttrOr("value", "")))
	Must(io.WriteString(Must(form.CreateFormFile("file", "customers.csv")), content))
	Must(0, form.Close())
	return v.Do(http.MethodPost, path, form.FormDataContentType(), &body)
}

func TestAFileIsPreviewedBeforeItIsStored(t *testing.T) {
	t.Parallel()
	s := webtest.Serve(SQLite(t, "2026-04-10T00:00:00Z"))
	s.Publish("saas")
	staff := s.SignIn(s.Admit("", billing.Billing))
	for _, format := range []string{"Download as CSV", "Download as xlsx"} {
		upload(staff, string(staff.Get(path).Follow(format).Body)).Want(http.StatusOK, "nothing that has not been imported")
	}

	preview := upload(staff, "account,name,email,cash,product,plan,expires_at,Notes\n"+
		`acme,Acme,ap@acme.example,"$1,200.50",saas,pro,05/06/2026,<b>VIP</b>`+"\n").
		Want(http.StatusUnprocessableEntity, "can mean 2026-06-05 or 2026-05-06").
		Press("Preview", "dates", "mdy").Want(http.StatusOK, "has 1 problem", `The column "Notes" is unknown`).
		Press("Preview", "ignore_unknown", "on").Want(http.StatusOK, "$1,200.50", "1 subscription expires on")
	preview.Press("Import this file", "dates", "dmy").Want(http.StatusOK, "Nothing has been stored")
	preview.Press("Import this file").Want(http.StatusOK, "Imported customers.csv")
	preview.Press("Import this file").Want(http.StatusOK, "nothing that has not been imported")

	s.WantBalance("acme", "1200.5")
	customer := s.SignIn(s.Admit("acme", billing.Owner))
	customer.Get("/balance").Want(http.StatusOK, "Balance carried over")
	customer.Get("/orders").Follow("Carried over").Want(http.StatusOK, "Paid before the move")
	staff.Get("/admin/audit").Want(http.StatusOK, "accounts 1, resources 0, subscriptions 1")
}

func TestAnOpeningDebtIsShownBeforeTheInvoices(t *testing.T) {
	t.Parallel()
	s := webtest.Serve(SQLite(t, "2026-04-28T00:00:00Z"))
	s.Publish("saas")
	upload(s.SignIn(s.Admit("", billing.Billing)), "account,name,email,debt,payment_days,product,plan,expires_at,renewal\n"+
		"acme,Acme,ap@acme.example,50,14,saas,pro,2026-05-01,auto\n").Press("Import this file").Want(http.StatusOK, "Imported")
	s.Advance("2026-05-02T00:00:00Z")
	customer := s.SignIn(s.Admit("acme", billing.Owner))
	customer.Get("/").Want(http.StatusOK, "$70.00", "$50.00 carried over · Due 12 May 2026").
		Follow("INV-000001").Want(http.StatusOK, "$50.00 that was carried over is still unpaid")
}
