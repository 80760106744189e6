package pay_test

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/jobs/pay"
	"meterbook/jobs/pay/stripetest"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/store/system"
)

var liveKey = billing.Secret(strings.Replace(stripetest.Key, "test", "live", 1))

func TestASandboxTakesNoLiveKey(t *testing.T) {
	k := open(t)
	k.Unchanged(func() {
		k.Want("connecting", k.stripe.Connect(k.Ctx, payment.Settings{Key: liveKey}), "secret_key is a live key, but a sandbox accepts only test keys")
	})
	k.OK(k.Exec(`UPDATE settings SET value = REPLACE(value, 'sk_test', 'sk_live')`))
	k.WantRefusal(Failure(k.visit(accounting.Checkout{Amount: Money("5")})), payment.NotConnected)
}

func TestARealDatabaseTakesNoTestKey(t *testing.T) {
	t.Parallel()
	s := SQLite(t, "")
	stripe := pay.New(s.Store, stripetest.Start(t).URL)
	s.Want("a test key", stripe.Connect(s.Ctx, secrets), "secret_key is a test key, which would let anyone top up without paying; use it in a sandbox")
	s.OK(stripe.Connect(s.Ctx, payment.Settings{Key: liveKey}))
}

func TestAKeyThatStripeRefusesIsReportedAndNeverQuoted(t *testing.T) {
	k := open(t)
	k.saveCard()
	var wrong error
	k.Unchanged(func() { wrong = k.stripe.Connect(k.Ctx, payment.Settings{Key: "sk_test_fakeKeyMistyped"}) })
	k.WantRefusal(wrong, payment.Rejected)

	k.fake.Misbehave(stripetest.Trouble{Revoked: true})
	k.work("5")
	k.advance("04-02 01:00")
	failure := k.check()
	k.Want("the job's failure", failure, "check P-000002: Stripe: Invalid API Key provided: …")
	alerts := k.Notices("", notice.StripeKeyRefused)
	k.Want("alerts", len(alerts), "1")
	k.wantDiary("") // It is not the card's fault.
	if text := fmt.Sprint(wrong, billing.ReasonsOf(wrong), alerts, Must(k.Store.Audit(k.Ctx, system.AuditFilter{}, billing.Paging{}))); strings.Contains(text, "fake") {
		t.Errorf("a secret is quoted: %s", text)
	}
}

func TestTheConnectionTestReadsAllThatCheckoutExpands(t *testing.T) {
	k := open(t)
	for _, kind := range []string{"payment_intent", "payment_method", "setup_intent"} {
		k.fake.Misbehave(stripetest.Trouble{Unreadable: kind})
		if err := k.stripe.Test(k.Ctx); err == nil || !strings.Contains(err.Error(), kind+"_read") {
			t.Errorf("the test of a key without %s: %v", kind, err)
		}
	}
}

func TestATopUpNeedsNoPermissionForSetupIntents(t *testing.T) {
	k := open(t)
	k.fake.Misbehave(stripetest.Trouble{Unreadable: "setup_intent"})
	k.pay("10")
	k.WantBalance("acme", "10")
}
