package pay_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/jobs/pay/stripetest"
	. "meterbook/store/storetest"
)

// invoiceOnTerms leaves acme with a card, April's invoice for 50 that is due on 11 May, and 7 that is not invoiced.
func (k *till) invoiceOnTerms() {
	Must(k.Store.EditAccount(k.Ctx, "acme", func(a *billing.Account) { a.PaymentDays = 10 }))
	k.saveCard()
	k.work("50")
	k.advance("05-02")
	k.work("7")
	k.advance("05-11 00:59")
	k.wantCharged("[]")
}

func TestACardPaysExactlyAnInvoiceAtItsDueDate(t *testing.T) {
	each(t, func(k *till) {
		k.invoiceOnTerms()
		k.advance("05-13")
		k.wantCharged("[5000]")
		k.WantBalance("acme", "-7")
		k.WantState("app", billing.Active)
		k.wantDiary("05-08 01:00 invoice_due, 05-11 01:00 card_charged", notice.InvoiceDue, notice.CardCharged, notice.Overdue)
	})
}

func TestACardThatFailsAtTheDueDateLeavesTheAccountOverdue(t *testing.T) {
	k := open(t)
	k.invoiceOnTerms()
	k.fake.Misbehave(stripetest.Trouble{Decline: "card_declined"})
	k.advance("05-11 02:00")
	k.Want("what is owed", k.Account("acme").Owed(), "50")
	k.wantDiary("05-11 01:00 overdue", notice.CardCharged, notice.Overdue)
}
