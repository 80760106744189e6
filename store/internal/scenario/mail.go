package scenario

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	. "meterbook/store/storetest"
)

// mailBook sells e-mails that add up over a month, on plans that include some.
const mailBook = `
product: mail
name: Mail
currency: USD
timezone: Asia/Shanghai
cycle: day
events: {sent: {n: number}}
meters: {emails: {event: sent, aggregate: sum, value: n}}
charges:
  emails: {quantity: emails, scope: account, accumulate: true, package: 1000, price: 0.90}
  metered: {quantity: emails, accumulate: true, free: 1000, tiers: [{up_to: 10000, price: 0.01}, {price: 0.005}]}
plans:
  free: {default: true, quotas: {emails: 3000}}
  payg: {charges: [metered]}
  pro: {charges: [emails], included: {emails: 50000}, prepaid: {unit: seat, monthly: 20}}
  scale: {charges: [emails], included: {emails: 100000}, prepaid: {unit: seat, monthly: 90}}
renewal: {months: [1, 12]}
`

// Mail returns mailBook with some texts replaced: old, new, old, new.
func Mail(edits ...string) *book.Book {
	return Must(book.Load([]byte(strings.NewReplacer(edits...).Replace(mailBook))))
}

// EachMail runs a test from a day, on an account acme that has 1,000 and a resource app on a plan of the book.
// It buys a month of a prepaid plan.
func EachMail(t *testing.T, b *book.Book, day string, plan billing.PlanID, test func(*testing.T, *Shop)) {
	t.Helper()
	Each(t, At(day), func(t *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, b, time.Time{}))
		s.Customer("acme", "USD", "1000")
		if b.Plan(plan).Prepaid != nil {
			Buy(s, "acme", "mail", plan, 1)
		}
		s.Resource("app", "acme", "mail", plan)
		test(t, s)
	})
}

// SendMail reports e-mails for a resource, at a time as for At or else now.
func SendMail(s *Shop, resource billing.ResourceID, at string, count int) billing.Event {
	s.T.Helper()
	if at != "" {
		at = At(at)
	}
	return s.Send(resource, "sent", at, fmt.Sprintf(`{"n": %d}`, count))
}
