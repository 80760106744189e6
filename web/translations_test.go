package web_test

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/jobs/notify/mailtest"
	. "meterbook/store/storetest"
	"meterbook/views/locale"
	"meterbook/web"
	"meterbook/web/webtest"
	"meterbook/web/webtest/pdftest"
)

const german = `
language.name: Deutsch
login.title: Anmelden
nav.invoices: "Rechnungen <b>"
pdf.buyer: Empfänger
link.reset.action: Passwort wählen
`

// It is not parallel, because the catalog belongs to the process.
func TestAnAddedLanguageReachesPagesPDFsAndMail(t *testing.T) {
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "active.de.yaml"), []byte(german), 0o600); err != nil {
		t.Fatal(err)
	}
	catalog, warnings, err := locale.Load(dir)
	if err != nil || len(warnings) > 0 {
		t.Fatal(err, warnings)
	}
	locale.Install(catalog)
	t.Cleanup(func() { locale.Install(nil) })

	s, smtp := SQLite(t, "2026-04-01T00:00:00Z"), mailtest.Start(t)
	s.Customer("acme", "USD", "1234.50")
	s.Advance("2026-05-03T00:00:00Z")
	site := webtest.Serve(s, func(c *web.Config) { c.Mailer = smtp.Mailer(s, c.PublicURL) })
	email := site.Admit("acme", billing.Owner)

	guest := site.Visitor()
	guest.Header.Set("Accept-Language", "de-CH,en;q=0.5")
	login := guest.Get("/login").Want(http.StatusOK, "Anmelden", "Forgot your password?")
	if lang := login.Find("html").AttrOr("lang", ""); lang != "de" {
		t.Errorf("the page's language is %q", lang)
	}
	guest.Get("/reset").Press("Send the link", "email", string(email))
	Must(site.Config.Mailer.DeliverLinks(s.Ctx))
	if letters := smtp.Letters(); len(letters) != 1 || !strings.Contains(letters[0].Text, "Passwort wählen") {
		t.Errorf("the mail is %+v", letters)
	}

	owner := site.SignIn(email)
	owner.Get("/balance").Press("Deutsch").Want(http.StatusOK, "Rechnungen <b>", "1.234,50")
	owner.Get("/settings").Press("Save notice settings", "mail_language", "de").Want(http.StatusOK)
	if got := s.Account("acme").Language; got != "de" {
		t.Errorf("the account's language is %q", got)
	}
	link := owner.Get("/invoices").Find(`a[href*="pdf"]`).AttrOr("href", "")
	if text := pdftest.Text(t, owner.Get(link).Body); !strings.Contains(text, "Empfänger") || !strings.Contains(text, "1.234,50") {
		t.Errorf("the invoice reads %s", text)
	}

	locale.Install(nil)
	owner.Get("/balance").Want(http.StatusOK, "Invoices", "$1,234.50")
}
