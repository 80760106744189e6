package leaving_test

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/accounting"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

func TestMain(m *testing.M) { Main(m) }

// serve has acme pay in 100, and be billed on 2 April for a job of its resource p1.
func serve(t *testing.T) *webtest.Site {
	s := webtest.Serve(SQLite(t, "2026-04-01T00:00:00Z"))
	s.Publish("maxcompute-cn")
	s.Customer("acme", "CNY", "100")
	s.Customer("other", "CNY", "0")
	s.Resource("p1", "acme", "maxcompute-cn", "")
	s.Send("p1", "mapreduce", "", `{"core_seconds": 180000}`)
	s.Advance("2026-04-03T00:00:00Z")
	return s
}

func unzip(s *webtest.Site, p *webtest.Page) map[string]string {
	files := map[string]string{}
	for _, f := range Must(zip.NewReader(bytes.NewReader(p.Body), int64(len(p.Body)))).File {
		content := Must(io.ReadAll(Must(f.Open())))
		if strings.HasSuffix(f.Name, ".json") && !json.Valid(content) {
			s.T.Errorf("%s is not JSON", f.Name)
		}
		files[f.Name] = string(content)
	}
	return files
}

func TestAnOwnerDownloadsTheirDataAndNoOneElses(t *testing.T) {
	t.Parallel()
	s := serve(t)
	s.OK(s.Store.AddChannel(s.Ctx, notice.Target{
		Account: "acme", Channel: "slack", Name: "Team", Address: "https://hooks.slack.com/services/hidden",
		Kinds: []notice.Kind{notice.Overdue},
	}))
	s.Advance("2026-04-10T00:00:00Z")
	kept := s.Send("p1", "mapreduce", "", `{"core_seconds": 3600}`)
	Must(s.Store.Archive(s.Ctx, metering.Retention{Folder: t.TempDir(), After: 48 * time.Hour}))
	s.Advance("2026-04-11T00:00:00Z")
	Must(s.Store.ReleaseResource(s.Ctx, "p1"))
	s.Resource("p1", "other", "maxcompute-cn", "")
	s.Send("p1", "mapreduce", "", `{"core_seconds": 777777}`)
	s.Advance("2026-05-02T00:00:00Z")

	owner := s.Admit("acme", billing.Owner)
	files := unzip(s, s.SignIn(owner).Get("/settings").Press("Download all data"))
	for name, want := range map[string]string{
		"account.json": `"acme@example.com"`, "users.json": string(owner), "resources.json": `"p1"`, "bills.json": `"p1"`,
		"ledger.json": `"top_up"`, "invoices.json": `"acme"`, "invoices/" + billing.InvoiceID(1).String() + ".pdf": "%PDF",
		"notices.json": "invoice_issued", "channels.json": "Team", "usage/maxcompute-cn.csv": string(kept.ID) + ",",
		"export.json": `"maxcompute-cn": "2026-04-`,
	} {
		if !strings.Contains(files[name], want) {
			t.Errorf("%s lacks %s: %.300s", name, want, files[name])
		}
	}
	for name, content := range files {
		for _, unwanted := range []string{"hidden", "argon", "777777", `"other"`, "p1~"} {
			if strings.Contains(content, unwanted) && !strings.HasSuffix(name, ".pdf") {
				t.Errorf("%s has %s", name, unwanted)
			}
		}
	}
	if page := s.SignIn(s.Admit("acme", billing.Viewer)).Get("/settings"); strings.Contains(page.Words(), "Download all") {
		t.Error("a viewer is offered the export")
	}
}

func TestTheConsoleLeadsFromWhatIsInTheWayToErasure(t *testing.T) {
	t.Parallel()
	s := serve(t)
	staff := s.SignIn(s.Admit("", billing.Billing))
	Must(s.Store.TopUp(s.Ctx, accounting.TopUp{Account: "acme", Amount: Money("3"), Credit: true}))
	closing := staff.Get("/admin/customers/acme").Follow("Export or close").
		Want(http.StatusOK, "Resources that are not released: 1.", "Cash of")
	closing.Follow("Resources").Want(http.StatusOK, "p1")
	Must(s.Store.ReleaseResource(s.Ctx, "p1"))
	Must(s.Store.PayOut(s.Ctx, accounting.Payout{Account: "acme", Amount: s.Account("acme").Cash}))

	closing = staff.Get(closing.Path)
	closing.Press("Close the account", "reason", "left").Want(http.StatusConflict, "Credit of")
	closing.Press("Close the account", "reason", "left", "forfeit_credit", "on").Want(http.StatusOK, "was closed on")
	staff.Get("/admin/customers").Want(http.StatusOK, "Closed")
	staff.Get(closing.Path).Want(http.StatusOK, "Reopen the account")
	erasing := staff.Get("/admin/customers/acme/erase")
	erasing.Press("Erase personal data", "reason", "asked", "confirm", "acne").Want(http.StatusUnprocessableEntity, "does not match")
	erasing.Press("Erase personal data", "reason", "asked", "confirm", "acme").Want(http.StatusOK, "[erased]", "Erased")
	unzip(s, staff.Get("/admin/customers/acme/export").Press("Download all data"))
	staff.Get("/admin/resources/p1").Want(http.StatusOK, "Released")

	reusing := staff.Get("/admin/resources/p1/reuse?account=other").Want(http.StatusOK, "Billed from")
	for range 2 {
		reusing.Press("Create the resource", "reason", "wrong customer").Want(http.StatusOK, "other", "Active")
	}
	retired := staff.Get("/admin/customers/acme/resources").Follow("p1").Want(http.StatusOK, "has been given to a new one")
	// What is done to the earlier resource does not reach the new one.
	retired.Follow("Move the start").Want(http.StatusOK, "[erased]")
	staff.Get(retired.Path+"/release").Press("Release permanently", "name", "p1")
	staff.Get("/admin/resources/p1").Want(http.StatusOK, "Release this")

	deleting := staff.Get("/admin/customers/other/delete")
	for range 2 {
		deleting.Press("Delete the account", "reason", "a test", "confirm", "other").Want(http.StatusOK, "has been deleted")
	}
}
