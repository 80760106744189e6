package pay_test

import (
	"errors"
	"testing"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/billing/wallet"
	"meterbook/jobs/pay/stripetest"
	"meterbook/store"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

func (k *till) refund(p payment.Payment, amount string, key store.IdempotencyKey) (payment.Reversal, error) {
	return k.stripe.Refund(k.Ctx, accounting.CardRefund{Payment: p.ID, Amount: Money(amount), Key: key})
}

func (k *till) wantMoney(cashAndCredit string) {
	k.T.Helper()
	a := k.Account("acme")
	k.Want("cash and credit", a.Cash.String()+" "+a.Credit.String(), cashAndCredit)
	k.Verify()
}

func TestARefundFromTheConsoleLeavesOnce(t *testing.T) {
	each(t, func(k *till) {
		p := k.pay("100")
		k.OK(errors.Join(AtOnce(4, func(int) error { return Failure(k.refund(p, "30", "click")) })...))
		k.deliver()
		k.Want("refusals of four more, for which the cash is too little", len(AtOnce(4, func(int) error { return Failure(k.refund(p, "40", "")) })), "3")
		k.deliver()
		k.Want("refunds at Stripe", k.fake.Amounts("refund"), "[3000 4000]")
		k.WantBalance("acme", "30")
	})
}

func TestARefundNeedsCashAndWhatIsLeftOfItsPayment(t *testing.T) {
	k := open(t)
	p := k.pay("100")
	k.work("80")
	k.advance("04-03")
	Must(k.Store.TopUp(k.Ctx, accounting.TopUp{Account: "acme", Amount: Money("500"), Credit: true}))
	k.Unchanged(func() {
		k.WantRefusal(Failure(k.refund(p, "20.01", "")), billing.NotEnoughCash)
		k.Want("too much", Failure(k.refund(p, "100.01", "")), "amount must be from 0.01 to 100")
	})
}

func TestARefundThatIsRefusedComesBackAndAnUnsureOneIsLookedUp(t *testing.T) {
	each(t, func(k *till) {
		p := k.pay("100")
		k.fake.Misbehave(stripetest.Trouble{Refuse: "charge_disputed"})
		k.Want("undone", Must(k.refund(p, "10", "")).Undone, "true")
		k.WantBalance("acme", "100")

		for _, trouble := range []stripetest.Trouble{{LosesAnswers: true}, {Down: true}} {
			k.fake.Misbehave(trouble)
			k.Want("unsent", Must(k.refund(p, "20", "")).IsUnsent(), "true")
			k.fake.ForgetKeys()
			k.fake.Misbehave(stripetest.Trouble{})
			k.OK(k.check())
		}
		k.deliver()
		k.Want("refunds at Stripe", k.fake.Amounts("refund"), "[2000 2000]")
		k.WantBalance("acme", "60")

		k.fake.Set(string(Must(k.Store.Payment(k.Ctx, p.ID)).Reversals[1].Ref), "status", "failed", "refund.failed")
		k.deliver()
		k.WantBalance("acme", "80")
		k.Want("alerts", len(k.Notices("", notice.RefundFailed)), "2")
	})
}

func TestARefundIsNotChargedStraightBack(t *testing.T) {
	k := open(t)
	p := k.pay("100")
	k.saveCard()
	k.OK(k.Store.SetAutoTopUp(k.Ctx, "acme", payment.AutoTopUp{Below: Money("20"), Amount: Money("50")}))
	k.work("30")
	k.advance("04-03")
	k.fake.Refund(string(p.Intent), 10000)
	k.deliver()
	k.advance("04-06")
	k.wantCharged("[10000]")
	k.wantMoney("-30 0")
	k.Want("overdue", k.Account("acme").IsOverdue(), "true")
}

func TestADisputeTakesSpentMoneyAndWinningGivesItBack(t *testing.T) {
	each(t, func(k *till) {
		p := k.pay("100")
		k.saveCard()
		k.work("90")
		k.advance("04-03")
		Must(k.Store.TopUp(k.Ctx, accounting.TopUp{Account: "acme", Amount: Money("25"), Credit: true}))
		dispute := k.fake.Dispute(string(p.Intent), 10000, "warning_needs_response")
		k.deliver()
		k.wantMoney("10 25") // An inquiry moves nothing.

		k.fake.Set(dispute, "status", "needs_response", "charge.dispute.updated")
		k.deliver()
		k.wantMoney("-65 0")
		k.Want("a card", k.card().IsSaved(), "false")
		k.work("4")
		k.advance("04-05")
		k.wantMoney("-69 0")
		k.WantState("app", billing.Suspended)

		k.fake.Set(dispute, "status", "won", "charge.dispute.closed")
		k.deliver()
		k.wantMoney("6 25") // The credit does not come back as cash.
		k.WantState("app", billing.Active)
		k.wantCharged("[10000]")
		k.Want("alerts", len(k.Notices("", notice.DisputeOpened)), "1")
	})
}

func TestCreditGivenDuringADisputeNeverComesBackAsCash(t *testing.T) {
	each(t, func(k *till) {
		first, second := k.pay("60"), k.pay("40")
		k.work("100")
		k.advance("04-03")
		older := k.fake.Dispute(string(first.Intent), 6000, "needs_response")
		k.deliver()
		newer := k.fake.Dispute(string(second.Intent), 4000, "needs_response")
		k.deliver()
		k.wantMoney("-100 0")

		k.TopUp("acme", "50") // It pays the older dispute, and the credit then 10 of that and 20 of the newer.
		Must(k.Store.TopUp(k.Ctx, accounting.TopUp{Account: "acme", Amount: Money("30"), Credit: true}))
		k.wantMoney("-20 0")
		k.fake.Set(newer, "status", "won", "charge.dispute.closed")
		k.deliver()
		k.wantMoney("0 20")
		k.fake.Set(older, "status", "won", "charge.dispute.closed")
		k.deliver()
		k.wantMoney("50 30")
	})
}

func TestACardTopUpIsNotReversedAndAWonDisputeUndoesItsWriteOff(t *testing.T) {
	k := open(t)
	p := k.pay("100")
	topUp := Must(k.Store.Ledger(k.Ctx, "acme", billing.Paging{})).Items[0]
	reversal := accounting.Reversal{Account: "acme", Entry: topUp.ID, Reason: "mistyped"}
	k.WantRefusal(Failure(k.Store.Reverse(k.Ctx, reversal)), wallet.PaidByCard)

	k.work("90")
	k.advance("04-03")
	dispute := k.fake.Dispute(string(p.Intent), 10000, "needs_response")
	k.deliver()
	Must(k.Store.WriteOff(k.Ctx, accounting.WriteOff{Account: "acme", Reason: "fraud"}))
	k.fake.Set(dispute, "status", "won", "charge.dispute.closed")
	k.deliver()
	k.wantMoney("10 0")
}
