package pay_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/billing/webhook"
	"meterbook/jobs/pay/stripetest"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

func TestAPaymentIsCreditedOnceWhateverArrivesTogetherOnTwoServers(t *testing.T) {
	each(t, func(k *till) {
		servers := k.servers()
		endpoint := Must(k.Store.AddEndpoint(k.Ctx, "http://127.0.0.1/hooks", []webhook.Type{webhook.PaymentReceived}))
		k.OK(k.Store.EnableEndpoint(k.Ctx, endpoint.ID, false)) // Its messages stay queued.
		for range 4 {
			k.fake.Pay(k.checkout("12.50"))
			events, id := k.fake.Events(), k.last().ID
			k.OK(k.Store.CheckPaymentsNow(k.Ctx))
			k.OK(errors.Join(AtOnce(8, func(i int) error {
				switch server := servers[i%2]; i / 2 {
				case 0:
					return Failure(server.Await(k.Ctx, id))
				case 1:
					done, err := server.Check(k.Ctx)
					return errors.Join(append(done.Failures, err)...)
				default:
					return k.send(server, events[i/2%len(events)])
				}
			})...))
		}
		k.WantBalance("acme", "50")
		k.Want("receipts", len(k.Notices("acme", notice.PaymentReceived)), "4")
		_, log, err := k.Store.WebhookLog(k.Ctx, endpoint.ID, "", billing.Paging{})
		k.OK(err)
		k.Want("webhooks", len(log.Items), "4")
		k.Want("the last", log.Items[3].Payload,
			`{"entry":4,"account":"acme","amount":"12.5","currency":"USD","balance":"50","method":"card","payment":"P-000004"}`)
	})
}

func TestTheDatabaseItselfRefusesASecondCredit(t *testing.T) {
	each(t, func(k *till) {
		p := k.pay("10")
		k.OK(k.Exec(`UPDATE payments SET state = 'open'`))
		if Failure(k.Store.RecordPayment(k.Ctx, p.ID, payment.Outcome{State: payment.Succeeded, Amount: p.Amount, Currency: "USD"})) == nil {
			k.T.Error("a payment whose state was lost was credited again")
		}
		k.WantBalance("acme", "10")
		k.Want("verify", Must(k.Store.Verify(k.Ctx, nil)).Mismatches, "[account acme: P-000001 has brought in 0, but the ledger has 10 for it]")
		k.Tampered = true
	})
}

func TestEventsInAnyOrderAndTwiceGiveTheSameBalance(t *testing.T) {
	each(t, func(k *till) {
		shuffle := rand.New(rand.NewPCG(1, 2)).Shuffle
		var old []stripetest.Event
		address := k.checkout("100")
		var intent, dispute string
		for _, step := range []struct {
			do   func()
			want string
		}{
			{func() { k.fake.Debit(address)("") }, "100"},
			{func() { intent = string(k.last().Intent); k.fake.Refund(intent, 1000); k.fake.Refund(intent, 500) }, "85"},
			{func() { k.fake.Set(k.fake.Refund(intent, 700), "status", "failed", "refund.failed") }, "85"},
			{func() { dispute = k.fake.Dispute(intent, 8500, "needs_response") }, "0"},
			{func() { k.fake.Set(dispute, "status", "won", "charge.dispute.closed") }, "85"},
		} {
			step.do()
			old = append(old, k.fake.Events()...)
			events := slices.Concat(old, old)
			shuffle(len(events), func(i, j int) { events[i], events[j] = events[j], events[i] })
			k.OK(errors.Join(AtOnce(4, func(i int) (err error) {
				for ; i < len(events) && err == nil; i += 4 {
					err = k.send(k.stripe, events[i])
				}
				return err
			})...))
			k.WantBalance("acme", step.want)
		}
		k.Want("entries", len(Must(k.Store.Ledger(k.Ctx, "acme", billing.Paging{})).Items), "5")
	})
}

func TestLostWebhooksAreMadeUpFor(t *testing.T) {
	each(t, func(k *till) {
		k.reconcile()
		k.fake.Pay(k.checkout("40"))
		k.OK(k.check())
		k.WantBalance("acme", "40")
		k.fake.Refund(string(k.last().Intent), 1500)
		k.OK(k.check())
		k.WantBalance("acme", "40") // The payment is no longer watched.
		k.reconcile()
		k.WantBalance("acme", "25")
	})
}

func TestOnlyMoneyThatHasComeIsCredited(t *testing.T) {
	k := open(t)
	finish := k.fake.Debit(k.checkout("30"))
	k.deliver()
	k.Want("a debit under way", k.last().State, "open")
	finish("insufficient_funds")
	k.deliver()
	k.Want("a debit that failed", k.last().State, "failed")

	k.fake.Set(k.checkout("20"), "status", "expired", "checkout.session.expired")
	k.deliver()
	k.Want("a session that ran out", k.last().State, "abandoned")

	for field, value := range map[string]any{"amount_total": int64(999), "currency": "eur"} {
		address := k.checkout("10")
		k.fake.Set(address, field, value, "checkout.session.completed")
		k.fake.Pay(address)
		k.deliver()
		k.Want("another "+field, k.last().State, "mismatched")
	}
	k.Want("alerts", len(k.Notices("", notice.PaymentMismatch)), "2")
	k.wantDiary("04-01 00:00 payment_failed")
	k.WantBalance("acme", "0")
}

func TestAnotherInstallationsPaymentIsIgnored(t *testing.T) {
	k := open(t)
	other := connect(SQLite(t, at("04-01")), k.fake, k.fake.URL)
	k.checkout("10") // It has the same number as the other's.
	k.fake.Pay(other.checkout("10"))
	k.deliver()
	k.reconcile()
	k.WantBalance("acme", "0")
}

func TestAWebhookNeedsAFreshSignatureWithTheSecret(t *testing.T) {
	k := open(t)
	k.fake.Pay(k.checkout("10"))
	e := k.fake.Events()[1]
	refused := func(what, signature string) {
		k.Unchanged(func() { k.Want(what, billing.CodeOf(k.stripe.Webhook(k.Ctx, e, signature)), "invalid") })
	}
	refused("no signature", "")
	refused("another secret", e.Sign("whsec_other", time.Now()))
	refused("another body", stripetest.Event("{}").Sign(stripetest.SigningSecret, time.Now()))
	refused("an old signature", e.Sign(stripetest.SigningSecret, time.Now().Add(-time.Hour)))
	k.OK(k.Store.ConnectStripe(k.Ctx, payment.Settings{Key: stripetest.Key}))
	refused("an empty secret", e.Sign("", time.Now()))
}

func TestCheckoutRefusesWhatStripeWouldAndSurvivesADoubleClick(t *testing.T) {
	k := open(t)
	for amount, want := range map[string]string{"0.49": "pay must be from 0.5 to 999999.99", "1000000": "pay must be from 0.5 to 999999.99", "1.005": "pay must be a multiple of 0.01"} {
		k.Want(amount, Failure(k.visit(accounting.Checkout{Amount: Money(amount)})), want)
	}
	twice := accounting.Checkout{Amount: Money("5"), Key: "click"}
	first := Must(k.visit(twice))
	k.Want("the second click", Must(k.visit(twice)), first)
	k.fake.Pay(first)
	k.deliver()
	k.Want("a click after paying", Must(k.visit(twice)), "https://billing.example.com/P-000001")

	k.fake.Misbehave(stripetest.Trouble{Refuse: "amount_too_small"})
	k.WantRefusal(Failure(k.visit(accounting.Checkout{Amount: Money("5")})), payment.Rejected)
	k.fake.Misbehave(stripetest.Trouble{LosesAnswers: true})
	k.WantRefusal(Failure(k.visit(accounting.Checkout{Amount: Money("5")})), payment.Unavailable)
	k.fake.Misbehave(stripetest.Trouble{})
	k.OK(k.check())
	k.Want("a session that nobody has seen", k.last().State, "abandoned")
	for range 17 {
		k.checkout("5")
	}
	k.WantRefusal(Failure(k.visit(accounting.Checkout{Amount: Money("5")})), payment.TooMany)
}
