package notify_test

import (
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/webhook"
	"meterbook/jobs"
	"meterbook/jobs/notify/mailtest"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web/webtest/pdftest"
)

func TestAnInvoiceIsMailedWithItsPDFAndAnnouncedByWebhook(t *testing.T) {
	Each(t, "2026-04-30T12:00:00Z", func(t *testing.T, s *Shop) {
		smtp := mailtest.Start(t)
		runner := jobs.New(jobs.Config{Store: s.Store, Mailer: smtp.Mailer(s, portal)})
		hooks := receive(t, s, webhook.InvoiceIssued)
		s.Publish("saas")
		s.OK(s.Store.SetSeller(s.Ctx, billing.Seller{Name: "Cloud Co"}))
		for i, id := range []billing.AccountID{"acme", "lanshan"} {
			Must(s.Store.CreateAccount(s.Ctx, accounting.NewAccount{
				ID: id, Name: "한빛 " + string(id), Email: billing.Email(id) + "@example.com", Currency: "USD",
				Language: []billing.Language{billing.English, billing.Chinese}[i],
			}))
			s.TopUp(id, "100")
			Must(s.Store.Purchase(s.Ctx, accounting.Purchase{
				ID: billing.SubscriptionID(id), Account: id, Product: "saas", Plan: "team", Units: 3, Months: 1,
			}))
		}
		smtp.Down.Store(true) // The file is made again for the attempt that succeeds.
		s.OK(runner.Advance(s.Ctx, Time("2026-05-01T03:00:00Z")))
		smtp.Down.Store(false)
		s.OK(runner.Advance(s.Ctx, Time("2026-05-01T12:00:00Z")))
		s.OK(runner.RunDue(s.Ctx))

		// Three seats at 12.
		l := find(t, smtp.Letters(), "acme@example.com", "Invoice INV-000001 for April 2026: $36.00")
		for _, want := range []string{"It has been paid from your balance.", "https://billing.example.com/invoices/INV-000001"} {
			if !strings.Contains(l.Text, want) || !strings.Contains(l.HTML, want) {
				t.Errorf("the mail lacks %q: %s", want, l.Text)
			}
		}
		if len(l.Files) != 1 || l.Files[0].Name != "INV-000001.pdf" || l.Files[0].Type != "application/pdf" {
			t.Fatalf("the mail has %d attachments, and not the PDF", len(l.Files))
		}
		pdftest.Want(t, l.Files[0].Content, "Invoice INV-000001 $36.00", "한빛 acme", "Cloud Co")
		pdftest.Want(t, find(t, smtp.Letters(), "lanshan@example.com", "INV-000002").Files[0].Content, "月结单 INV-000002 $36.00")

		s.Want("the webhooks", hooks.got("[type,data.id,data.account,data.kind,data.status,data.total,data.amount_due]"),
			`[["invoice.issued","INV-000001","acme","invoice","paid","36","0"] ["invoice.issued","INV-000002","lanshan","invoice","paid","36","0"]]`)
	})
}
