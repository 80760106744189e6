package pay_test

import (
	"errors"
	"testing"

	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/jobs/pay/stripetest"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

func TestACardIsSavedOnlyWithConsentAndStaysRemoved(t *testing.T) {
	k := open(t)
	k.pay("10")
	k.Want("a card after a plain payment", k.card().IsSaved(), "false")
	k.Want("saving without consent", Failure(k.visit(accounting.Checkout{CardOnly: true})), "select the checkbox to authorize charges to the card")

	k.fake.Pay(Must(k.visit(accounting.Checkout{Amount: Money("10"), Consent: true})))
	k.deliver()
	k.Want("the card", []string{k.card().Last4, k.card().AgreedBy}, "[4242 owner@example.com]")
	k.saveCard()
	k.reconcile()
	k.Want("cards at Stripe after a replacement", k.fake.Cards(), "1")

	k.fake.Pay(Must(k.visit(accounting.Checkout{Amount: Money("10"), Consent: true})))
	k.OK(k.Store.RemoveCard(k.Ctx, "acme"))
	k.deliver()
	k.reconcile()
	k.Want("a card after a late webhook", k.card().IsSaved(), "false")
	k.Want("cards at Stripe", k.fake.Cards(), "0")
	k.work("50")
	k.advance("04-02 01:00")
	k.wantDiary("04-02 01:00 overdue", notice.Overdue)
	k.wantCharged("[1000 1000 1000]")
}

func TestADebtIsChargedRoundedUpAndTheAccountIsNeverOverdue(t *testing.T) {
	each(t, func(k *till) {
		k.saveCard()
		k.work("12.3401")
		k.advance("04-02 12:00")
		k.work("0.1")
		k.advance("04-05")
		k.wantCharged("[1235 50]")
		k.WantBalance("acme", "0.4099")
		k.wantDiary("04-02 01:00 card_charged, 04-03 01:00 card_charged")
	})
}

func TestADeclinedCardMakesTheAccountOverdueAtOnceAndIsTriedTwiceMore(t *testing.T) {
	k := open(t)
	k.saveCard()
	k.fake.Misbehave(stripetest.Trouble{Decline: "card_declined"})
	k.work("5")
	k.advance("04-08")
	k.Want("overdue since", k.Account("acme").Standing.OverdueSince.Format("01-02 15:04"), "04-02 01:00")
	k.wantDiary("04-02 01:00 payment_failed, 04-03 01:00 suspended, 04-03 01:00 payment_failed, 04-04 01:00 payment_failed", notice.PaymentFailed, notice.Suspended)

	k.fake.Misbehave(stripetest.Trouble{})
	k.saveCard()
	k.advance("04-08")
	k.wantCharged("[500]")
	k.WantState("app", "active")
}

func TestABankThatWantsTheCustomerIsNotAskedAgain(t *testing.T) {
	k := open(t)
	k.saveCard()
	k.fake.Misbehave(stripetest.Trouble{Decline: "authentication_required"})
	k.work("5")
	k.advance("04-06")
	k.wantDiary("04-02 01:00 card_authentication", notice.CardNeedsCustomer, notice.PaymentFailed)
}

func TestWithoutAnAnswerTheAccountIsOverdueAfterAnHour(t *testing.T) {
	k := open(t)
	k.saveCard()
	k.fake.Misbehave(stripetest.Trouble{Down: true})
	k.work("5")
	k.advance("04-02 01:59")
	k.wantDiary("")
	k.advance("04-02 03:00")
	k.wantDiary("04-02 02:00 overdue")
	k.fake.Misbehave(stripetest.Trouble{})
	k.OK(k.check())
	k.wantCharged("[500]")
	k.Want("overdue", k.Account("acme").IsOverdue(), "false")
}

func TestAnUnsureChargeIsLookedUpBeforeItIsSentAgain(t *testing.T) {
	each(t, func(k *till) {
		k.saveCard()
		k.fake.Misbehave(stripetest.Trouble{LosesAnswers: true})
		k.work("5")
		k.advance("04-02 01:00")
		k.WantBalance("acme", "-5")
		k.fake.ForgetKeys()
		k.fake.Misbehave(stripetest.Trouble{})
		k.OK(k.check())
		k.deliver()
		k.wantCharged("[500]")
		k.WantBalance("acme", "0")
	})
}

func TestTwoServersMakeOneCharge(t *testing.T) {
	each(t, func(k *till) {
		k.saveCard()
		servers := k.servers()
		for _, day := range []string{"04-02", "04-03", "04-04"} {
			k.work("5")
			k.Advance(at(day + " 01:00")) // This settles, and leaves the charge unsent.
			k.OK(errors.Join(AtOnce(4, func(i int) error {
				k.OK(k.Store.CheckPaymentsNow(k.Ctx)) // So that no claim keeps the others off.
				done, err := servers[i%2].Check(k.Ctx)
				return errors.Join(append(done.Failures, err)...)
			})...))
		}
		k.wantCharged("[500 500 500]")
		k.WantBalance("acme", "0")
	})
}

func TestAChargeIsDroppedIfItsNeedOrItsCardHasGone(t *testing.T) {
	k := open(t)
	k.saveCard()
	k.work("5")
	k.Advance(at("04-02 01:00"))
	k.TopUp("acme", "5")
	k.OK(k.check())

	k.work("5")
	k.Advance(at("04-03 01:00"))
	k.OK(k.Store.RemoveCard(k.Ctx, "acme"))
	k.OK(k.check())
	k.wantCharged("[]")
	k.wantDiary("04-03 01:00 overdue")
}

func TestAutomaticTopUpKeepsTheBalanceAtItsThreshold(t *testing.T) {
	k := open(t)
	auto := payment.AutoTopUp{Below: Money("20"), Amount: Money("50")}
	k.WantRefusal(k.Store.SetAutoTopUp(k.Ctx, "acme", auto), payment.NoCard)
	k.saveCard()
	k.TopUp("acme", "30")
	k.OK(k.Store.SetAutoTopUp(k.Ctx, "acme", auto))
	for _, day := range [][2]string{{"10", "04-02 02:00"}, {"1", "04-03 02:00"}, {"169", "04-04 02:00"}} { // To 20, 19 and −100.
		k.work(day[0])
		k.advance(day[1])
	}
	k.wantCharged("[5000 12000]")
	k.WantBalance("acme", "20")

	k.OK(k.Store.SetAutoTopUp(k.Ctx, "acme", payment.AutoTopUp{}))
	k.work("10")
	k.advance("04-06")
	k.WantBalance("acme", "10")
}

func TestADebtTriesACardThatHasJustFailedATopUp(t *testing.T) {
	k := open(t)
	k.saveCard()
	k.work("5")
	k.advance("04-01 23:00")
	k.fake.Misbehave(stripetest.Trouble{Decline: "card_declined"})
	k.OK(k.Store.SetAutoTopUp(k.Ctx, "acme", payment.AutoTopUp{Below: Money("20"), Amount: Money("50")}))
	k.advance("04-02")
	k.fake.Misbehave(stripetest.Trouble{})
	k.advance("04-02 02:00")
	k.wantDiary("04-01 23:00 payment_failed, 04-02 01:00 card_charged, 04-02 01:00 card_charged")
	k.wantCharged("[500 5000]")
}

func TestWithoutStripeACardDelaysNothing(t *testing.T) {
	k := open(t)
	k.saveCard()
	k.OK(k.Store.DisconnectStripe(k.Ctx))
	k.work("5")
	k.advance("04-02 01:00")
	k.wantDiary("04-02 01:00 overdue")
}
