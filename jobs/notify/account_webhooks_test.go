package notify_test

import (
	"fmt"
	"testing"

	"meterbook/billing/webhook"
	"meterbook/jobs"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

func TestANewAccountAndATransferAreAnnouncedOnce(t *testing.T) {
	Each(t, "2026-04-01T00:00:00Z", func(t *testing.T, s *Shop) {
		r, older := receive(t, s, webhook.AccountCreated, webhook.PaymentReceived), receive(t, s, webhook.BillIssued)
		s.Customer("acme", "USD", "0")
		transfer := accounting.TopUp{Account: "acme", Amount: Money("12.5"), Note: "May", Key: "bank-1"}
		Must(s.Store.PreviewTopUp(s.Ctx, transfer))
		entry := Must(s.Store.TopUp(s.Ctx, transfer))
		Must(s.Store.TopUp(s.Ctx, transfer))
		Must(s.Store.TopUp(s.Ctx, accounting.TopUp{Account: "acme", Amount: Money("5"), Credit: true}))
		Must(s.Store.PayOut(s.Ctx, accounting.Payout{Account: "acme", Amount: Money("1")}))
		s.OK(jobs.New(jobs.Config{Store: s.Store}).RunDue(s.Ctx))
		s.Want("the types", r.got("type"), "[account.created payment.received]")
		s.Want("the account", r.got("data")[0], `{"id":"acme","name":"acme","email":"acme@example.com","currency":"USD","language":"en"}`)
		s.Want("the payment", r.got("data")[1], fmt.Sprintf(
			`{"entry":%d,"account":"acme","amount":"12.5","currency":"USD","balance":"12.5","method":"transfer","note":"May"}`, entry.ID))
		s.Want("what another endpoint got", older.got("type"), "[]")
	})
}
