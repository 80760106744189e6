package pay_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	"meterbook/jobs/pay/stripetest"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

// subscribe buys a seat until 1 May that renews itself, with a resource of the same name on it.
func (k *till) subscribe(id billing.SubscriptionID) {
	k.TopUp("acme", "100")
	Must(k.Store.Purchase(k.Ctx, accounting.Purchase{ID: id, Account: "acme", Product: "plain", Plan: "seats", Units: 1, Months: 1, Auto: true}))
	k.Resource(billing.ResourceID(id), "acme", "plain", "seats")
}

func (k *till) wantRenewedWithoutGapOrLock(id billing.SubscriptionID) {
	k.T.Helper()
	s := Must(k.Store.Subscription(k.Ctx, id))
	k.Want("the term", string(s.State)+s.ExpiresAt.Format(" 01-02 15:04"), "active 06-01 00:00")
	k.Want("the resource's phases", len(Must(k.Store.ResourceHistory(k.Ctx, billing.ResourceID(id)))), "1")
}

func TestTheCardPaysWhatRenewalsLack(t *testing.T) {
	each(t, func(k *till) {
		k.subscribe("a")
		k.subscribe("b")
		k.TopUp("acme", "30")
		k.saveCard()
		k.advance("05-02")
		k.wantCharged("[7000 10000]")
		k.wantDiary("04-28 08:00 renewed, 04-28 08:00 renewed", notice.Renewed, notice.RenewalFailed)
		k.wantRenewedWithoutGapOrLock("a")
		k.wantRenewedWithoutGapOrLock("b")
	})
}

func TestTheLastAttemptHoldsTheExpiryBackWhileTheCardIsTried(t *testing.T) {
	k := open(t)
	k.subscribe("a")
	k.saveCard()
	k.fake.Misbehave(stripetest.Trouble{Decline: "card_declined"})
	k.advance("04-30")
	k.fake.Misbehave(stripetest.Trouble{Down: true})
	k.advance("05-01 00:20")
	Must(k.Store.SetRenewal(k.Ctx, "a", subscription.Auto, 1)) // Saving the form again must not use the attempt up.
	k.advance("05-01 00:40")
	k.fake.Misbehave(stripetest.Trouble{})
	k.OK(k.check())
	k.wantDiary("04-28 08:00 payment_failed, 04-28 08:00 renewal_failed, 05-01 00:40 card_charged, 05-01 00:40 renewed")
	k.wantRenewedWithoutGapOrLock("a")
}

func TestMoneyThatComesAfterTheHourStillRenewsWithoutAGap(t *testing.T) {
	k := open(t)
	k.subscribe("a")
	k.saveCard()
	k.OK(k.Store.SkipClock(k.Ctx, Time(at("05-03")))) // The server was down over the expiry.
	k.fake.Misbehave(stripetest.Trouble{Down: true})
	k.advance("05-03 09:00")
	k.fake.Misbehave(stripetest.Trouble{})
	k.OK(k.check())
	k.advance("05-06")
	k.wantDiary("05-03 01:00 renewal_failed, 05-03 01:00 expired, 05-03 09:00 card_charged, 05-03 09:00 renewed")
	k.wantRenewedWithoutGapOrLock("a")
}

func TestADeclineAtExpiryLocksAsIfThereWereNoCard(t *testing.T) {
	k := open(t)
	k.subscribe("a")
	k.saveCard()
	k.fake.Misbehave(stripetest.Trouble{Decline: "card_declined"})
	k.advance("05-01 02:00")
	k.wantDiary("04-28 08:00 renewal_failed, 05-01 00:00 renewal_failed, 05-01 00:00 expired, 05-01 00:00 suspended", notice.RenewalFailed, notice.Expired, notice.Suspended)
}
