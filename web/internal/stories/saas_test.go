package stories_test

import (
	"bytes"
	"net/http"
	"regexp"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/jobs"
	"meterbook/jobs/notify/mailtest"
	"meterbook/jobs/pay/stripetest"
	"meterbook/store/storetest"
	"meterbook/web"
	"meterbook/web/internal/fixture"
	"meterbook/web/webtest"
)

// saasStory is a subscription service in Berlin, with a customer at home, a business in France and one in the US.
type saasStory struct {
	*webtest.Site
	smtp              *mailtest.Server
	stripe            *stripetest.Fake
	staff             *webtest.Visitor
	anna, bleu, cedar saasCustomer
}

type saasCustomer struct {
	*webtest.Visitor
	name      string
	workspace billing.ResourceID
}

func TestASubscriptionServiceInTheEU(t *testing.T) {
	storetest.Each(t, "2026-04-01T11:00:00+02:00", func(t *testing.T, shop *storetest.Shop) {
		s := &saasStory{smtp: mailtest.Start(t), stripe: stripetest.Start(t)}
		s.Site = webtest.Serve(shop, func(c *web.Config) {
			c.Jobs = jobs.New(jobs.Config{Store: shop.Store, StripeURL: s.stripe.URL})
			c.Mailer = s.smtp.Mailer(shop, c.PublicURL)
		})
		s.theOperatorSetsUp()
		s.threeCustomersSignUp()
		s.aTrialLapsesAndIsPaidFor()
		s.seatsAndTheTermChange()
		s.aprilIsInvoiced()
		s.anOutageIsRefunded()
		s.aFreeCustomerPaysByCard()
		s.twoCustomersLeave()
		s.theBooksAreClosed()
		s.Verify()
	})
}

func (s *saasStory) theOperatorSetsUp() {
	s.staff = s.Visitor()
	s.staff.Get("/setup/"+string(storetest.Must(s.Store.SetupLink(s.Ctx)))).
		Press("Create the admin", "email", "admin@example.com", "password", webtest.Password).Want(http.StatusOK)
	s.staff.Get("/admin/seller").Press("Save", "name", "Flow GmbH", "address", "Hauptstraße 1\n10115 Berlin",
		"country", "DE", "tax_id", "DE123456789", "bank_account", "DE89 3704 0044 0532 0130 00").Want(http.StatusOK)
	s.staff.Get("/admin/new-product?sample=saas").
		Press("Create the draft", "product", "flow", "name", "Flow", "currency", "EUR", "timezone", "Europe/Berlin").
		Follow("Review and publish").Press("Publish").Want(http.StatusOK)
	s.staff.Get("/admin/tax-rules").
		Press("Add the rule", "countries", "DE", "tax_rate", "19").
		Press("Add the rule", "countries", "EU", "has_tax_id", "with", "tax_category", "reverse_charge").
		Press("Add the rule", "countries", "EU", "tax_rate", "19").
		Press("Add the rule", "tax_category", "outside_scope").Want(http.StatusOK, "2 EU With a tax ID Reverse charge")
	s.staff.Get("/admin/new-coupon").Press("Create coupon", "code", "LAUNCH", "percent", "25", "months", "3").
		Want(http.StatusOK, "25% off for 3 months")
	options := s.staff.Get("/admin/sign-in")
	options.Find("form:not(:has([name=open]))").Remove()
	options.Press("Save", "open", "on").Want(http.StatusOK)
}

func (s *saasStory) threeCustomersSignUp() {
	// The coupon lasts until 1 July at 11:00.
	form := s.signUp(&s.anna, "Try Pro free", "Anna Studio", "DE", "").Press("Apply", "code", "launch").
		Want(http.StatusOK, "It is free until 15 April 2026, 11:00", "first payment is taken on 14 April", "Coupon LAUNCH")
	s.anna.workspace = saasWorkspace(form.Press("Start the trial").Want(http.StatusOK, "Your Pro trial has started"))

	// 5 × 12 = 60, less 25% is 45.
	s.signUp(&s.bleu, "Choose Team", "Bleu SARL", "FR", "FR40303265045").Press("Apply", "units", "5", "code", "launch").
		Want(http.StatusOK, "−€15.00", "Tax Reverse charge €0.00", "Total €45.00").
		Press("Order, and pay €45.00 by transfer").Want(http.StatusOK, "DE89370400440532013000")
	order := s.bleu.Get("/").Follow("See the order")
	s.recordTransfer(s.bleu, "45")
	s.bleu.workspace = saasWorkspace(s.bleu.Get(order.Path).Want(http.StatusOK, "You are on Team · 5 seats"))

	s.cedar.workspace = saasWorkspace(s.signUp(&s.cedar, "Start for free", "Cedar Inc", "US", "").Press("Create the workspace"))
	s.Send(s.cedar.workspace, "run", "", `{"runs": 1000}`)
	s.cedar.Get("/").Want(http.StatusOK, "1,000 of 1,000")
}

func (s *saasStory) aTrialLapsesAndIsPaidFor() {
	s.Send(s.anna.workspace, "run", "", `{"runs": 5000}`)
	s.Advance("2026-04-16T11:00:00+02:00")
	s.anna.Get("/notices").Want(http.StatusOK, "A payment is needed to continue after your Flow trial", "trial has ended")
	s.wantPlan(s.anna, "free")

	// 20 less 25% is 15, and 19% of that is 2.85.
	s.anna.Get("/pricing").Follow("Switch to Pro").Want(http.StatusOK, "Tax 19% €2.85").Press("pay €17.85 by transfer")
	s.recordTransfer(s.anna, "17.85")
	s.wantPlan(s.anna, "pro")
}

func (s *saasStory) seatsAndTheTermChange() {
	seats := func(units, when string) *webtest.Page {
		return s.subscription(s.bleu).Follow("Upgrade or downgrade").Press("Update the price", "units", units, "when", when)
	}
	// 2 seats × 9 × 360 ÷ 720 hours = 9.
	seats("7", "now").Press("pay €9.00 by transfer")
	s.recordTransfer(s.bleu, "9")
	storetest.Must(s.Store.ChangeResource(s.Ctx, s.bleu.workspace, "", storetest.Must(billing.ParseData(`{"members": 6}`))))

	// 1 seat × 9 × 240 ÷ 720 hours = 3 comes back.
	s.Advance("2026-04-21T11:00:00+02:00")
	seats("5", "now").Want(http.StatusOK, "Members: 6, but the subscription covers 5")
	seats("6", "now").Press("€3.00").Want(http.StatusOK, "You are on Team · 6 seats")

	// 6 × 120 = 720. The coupon reaches May and June, and takes 25% of 2 × 60 off: 690.
	s.bleu.Get("/pricing").Follow("Yearly").Follow("Renew for 12 months").
		Want(http.StatusOK, "€720.00 for 12 months").Press("Renew for 12 months").Want(http.StatusOK, "until 1 May 2026")
	s.recordTransfer(s.bleu, "687")
}

func (s *saasStory) aprilIsInvoiced() {
	// 2,500 beyond the 20,000 are 3 packages at 2. Less 25% that is 4.50, and with 19% 5.355.
	s.Advance("2026-04-29T11:00:00+02:00")
	s.Send(s.anna.workspace, "run", "", `{"runs": 22500}`)
	s.Advance("2026-04-30T11:00:00+02:00")
	s.anna.Get("/bills").Want(http.StatusOK, "€5.355", "overdue by €5.36")
	s.anna.Get("/notices").Want(http.StatusOK, "Top up at least €5.36")

	// 15 + 4.50 = 19.50, and 19% of that is 3.705.
	s.Advance("2026-05-02T11:00:00+02:00")
	s.invoice(s.anna, "April").Want(http.StatusOK, "Pro · Trial", "19% of €19.50 €3.71", "€5.36 Still to pay, of €23.21")

	// 45 + 9 − 3 + 690 = 741.
	invoice := s.invoice(s.bleu, "April").Want(http.StatusOK, "Total €741.00", "Reverse charge", "FR40303265045", "Nothing is due")
	s.wantUBL(invoice, "<Invoice ", "VATEX-EU-AE", `<cbc:TaxInclusiveAmount currencyID="EUR">741.00<`)
	s.Want("its PDF", bytes.HasPrefix(invoice.Follow("PDF").Body, []byte("%PDF")), "true")
}

func (s *saasStory) anOutageIsRefunded() {
	// 4 and its 19% are 4.76. That goes on May's invoice, so April's still asks for 5.36.
	order := s.invoice(s.anna, "April").Follow("Pro · Renewal")
	s.staff.Get("/admin"+order.Path).Follow("Correct this order").Press("Show a preview", "amount", "4").
		Press("Return €4.76", "reason", "Outage").Want(http.StatusOK)
	s.invoice(s.anna, "April").Follow("Pay").Want(http.StatusOK, "Amount due €5.36")
	s.recordTransfer(s.anna, "18.45") // 5.36 − 4.76, and May's 17.85.
}

func (s *saasStory) aFreeCustomerPaysByCard() {
	fixture.ConnectStripe(s.Site)
	leaving := s.cedar.Get("/pricing").Follow("Yearly").Follow("Try Pro free").Press("Update the price", "trial", "").
		Want(http.StatusOK, "Tax Outside the scope of tax €0.00").Press("Pay €200.00 by card")
	s.cedar.Get(strings.TrimPrefix(s.stripe.Pay(fixture.CheckoutURL(leaving)), s.URL)).
		Want(http.StatusOK, "You are on Pro", "until 2 May 2027")
}

func (s *saasStory) twoCustomersLeave() {
	// May's renewal of 15, less the refund of 4, is 11.
	s.Advance("2026-06-01T11:00:00+02:00")
	s.invoice(s.anna, "May").Want(http.StatusOK, "reverses INV-", "19% of €11.00 €2.09", "Total €13.09", "Closing balance €0.00")
	s.subscription(s.anna).Follow("Cancel subscription").Want(http.StatusOK, "You keep Pro until 16 June 2026").
		Press("Cancel at the end of the term").Want(http.StatusOK, "Cancelled")

	// May and June cost 90, and 720 of their 1,464 hours are left: 44.26. The other ten months cost 600.
	s.staff.Get("/admin" + s.subscription(s.bleu).Path).Follow("Cancel and refund").Press("refund €644.26").Want(http.StatusOK)
	s.customerPage(s.bleu).Follow("Record a payout").Press("Show a preview", "amount", "644.26").Press("Deduct").Want(http.StatusOK)

	s.Advance("2026-07-01T11:00:00+02:00")
	s.wantPlan(s.anna, "free")
	s.WantState(s.bleu.workspace, billing.Suspended) // Six members do not fit Free.
	note := s.invoice(s.bleu, "June").Want(http.StatusOK, "Credit note", "Total −€644.26", "reverses INV-", "Closing balance €0.00")
	s.wantUBL(note, "<CreditNote ", `<cbc:TaxInclusiveAmount currencyID="EUR">644.26<`, "<cac:BillingReference>")
}

func (s *saasStory) theBooksAreClosed() {
	report := func(name, month string) string {
		return string(s.staff.Get("/admin/reports/" + name + "?format=csv&month=" + month).Want(http.StatusOK).Body)
	}
	for month, want := range map[string]string{
		"2026-04": "EUR,DE,standard,19,1,19.5,3.71,23.21 EUR,FR,reverse_charge,0,1,741,0,741",
		"2026-05": "EUR,DE,standard,19,1,11,2.09,13.09 EUR,US,outside_scope,0,1,200,0,200",
		"2026-06": "EUR,FR,reverse_charge,0,1,-644.26,0,-644.26",
	} {
		s.Want("the tax of "+month, strings.Join(strings.Fields(report("tax", month))[1:], " "), want)
	}
	s.Want("June's journal", regexp.MustCompile(`\w+:[\w:]+,[\d.]+,[\d.]+`).FindAllString(report("journal", "2026-06"), -1),
		"[revenue:sales:flow,644.26,0 liabilities:customers:cash,0,644.26 liabilities:customers:cash,644.26,0 assets:bank,0,644.26]")
	s.Want("alerts to the staff", len(s.Notices("")), "0")
}

// signUp takes a stranger from a button on the price page through the mailed link, and returns their checkout.
func (s *saasStory) signUp(c *saasCustomer, button, name, country, taxID string) *webtest.Page {
	c.Visitor, c.name = s.Visitor(), name
	c.Get("/pricing").Follow(button).Press("Create an account", "email", strings.ToLower(country)+"@example.com").
		Want(http.StatusOK, "Check your e-mail")
	storetest.Must(s.Config.Mailer.DeliverLinks(s.Ctx))
	letters := s.smtp.Letters()
	return c.Get(regexp.MustCompile(`/register/\w+`).FindString(letters[len(letters)-1].Text)).
		Press("Create the account", "name", name, "country", country, "tax_id", taxID, "password", webtest.Password)
}

// saasWorkspace reads the workspace's id from the page of a completed order.
func saasWorkspace(p *webtest.Page) billing.ResourceID {
	return billing.ResourceID(p.Want(http.StatusOK).Find("pre.copy").Text())
}

func (s *saasStory) customerPage(c saasCustomer) *webtest.Page {
	return s.staff.Get("/admin/customers").Follow(c.name)
}

func (s *saasStory) recordTransfer(c saasCustomer, amount string) {
	s.T.Helper()
	s.customerPage(c).Follow("Record a transfer").Press("Show a preview", "amount", amount).Press("Record").Want(http.StatusOK)
}

func (s *saasStory) subscription(c saasCustomer) *webtest.Page {
	return c.Get("/pricing").Follow("Manage your plan")
}

func (s *saasStory) invoice(c saasCustomer, month string) *webtest.Page {
	s.T.Helper()
	return c.Get("/invoices").Follow(month + " 2026")
}

func (s *saasStory) wantPlan(c saasCustomer, plan string) {
	s.T.Helper()
	s.Want("the plan of "+c.name, storetest.Must(s.Store.Resource(s.Ctx, c.workspace)).Plan, plan)
}

func (s *saasStory) wantUBL(invoice *webtest.Page, parts ...string) {
	s.T.Helper()
	file := invoice.Follow("E-invoice").Want(http.StatusOK).Body
	for _, part := range parts {
		if !bytes.Contains(file, []byte(part)) {
			s.T.Errorf("the UBL of %s lacks %s:\n%s", invoice.Path, part, file)
		}
	}
}
