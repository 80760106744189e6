package portal_test

import (
	"net/http"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/web/internal/fixture"
)

func TestACustomerPaysByCardAndTheStaffRefundsIt(t *testing.T) {
	s, fake := fixture.StripeSite(t)
	fixture.ConnectStripe(s)
	customer := s.SignIn(s.Admit("acme", billing.Owner))
	form := customer.Get("/top-up?amount=12.341&next=/buy")
	s.Want("the suggestion", form.Find("[name=pay]").AttrOr("value", ""), "12.35")
	form.Press("Continue to Stripe", "pay", "0.10").Want(http.StatusUnprocessableEntity, "Amount must be from 0.5")
	address := fixture.CheckoutURL(form.Press("Continue to Stripe", "pay", "1,000", "save", "on"))
	customer.Get("/top-up/payments/P-000001").Want(http.StatusOK, "has not confirmed the payment yet")
	back := customer.Get(strings.TrimPrefix(fake.Pay(address), s.URL)).Want(http.StatusOK, "added to your balance", "Current balance $1,000.00")
	s.Want("the way on", back.Find("main a.primary").AttrOr("href", ""), "/buy")

	card := customer.Get("/top-up").Want(http.StatusOK, "Visa •••• 4242", "04/2031")
	card.Press("Top up automatically", "below", "20", "add", "0").Want(http.StatusUnprocessableEntity, "Amount to add must be greater than zero")
	card.Press("Top up automatically", "below", "20", "add", "50").Want(http.StatusOK, "charged $50.00 whenever the balance is under $20.00").
		Press("Turn off").Want(http.StatusOK, "Automatic top-up is off").
		Press("Remove the card").Want(http.StatusOK, "No card is saved").
		Press("Save a card").Want(http.StatusUnprocessableEntity, "Select the checkbox")

	refund := s.SignIn(s.Admit("", billing.Billing)).Get("/admin/payments").Follow("P-000001")
	refund.Press("Refund to the card", "amount", "1001").Want(http.StatusUnprocessableEntity, "must be from 0.01 to 1000")
	for range 2 {
		refund.Press("Refund to the card", "amount", "300").Want(http.StatusOK, "Stripe has accepted the refund", "Partially refunded", "$700.00")
	}
	customer.Get("/notices").Want(http.StatusOK, "We have received $1,000.00", "A card has been saved", "$300.00 is being refunded")

	s.Customer("other", "USD", "0")
	s.SignIn(s.Admit("other", billing.Owner)).Get("/top-up/payments/P-000001").Want(http.StatusNotFound)
}

// The fake is on another port, so the content policy counts it as another site.
func TestChromiumGoesToCheckoutAndBackUnderTheContentPolicy(t *testing.T) {
	s, _ := fixture.StripeSite(t)
	fixture.ConnectStripe(s)
	b := s.Browser()
	b.SignIn(s.Admit("acme", billing.Owner))
	b.Open("/top-up")
	b.Type("pay", "25")
	b.Click("Continue to Stripe")
	b.Click("Pay at the fake")
	b.Sees("added to your balance", "$25.00")
}
