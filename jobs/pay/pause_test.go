package pay_test

import (
	"testing"

	"meterbook/billing/notice"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

func (k *till) pauseUntil(until string) {
	Must(k.Store.PauseCollections(k.Ctx, accounting.PauseRequest{Account: "acme", Until: Time(at(until)), Reason: "a disputed bill"}))
}

func TestAPauseDropsAChargeThatIsQueuedAndMakesItAfterwards(t *testing.T) {
	each(t, func(k *till) {
		k.saveCard()
		k.work("50")
		k.Advance(at("04-02 01:00")) // Without the job that sends charges.
		k.Want("the charge", k.last().State, "open")
		k.pauseUntil("04-10")
		k.advance("04-09")
		k.wantCharged("[]")
		k.advance("04-11")
		k.wantCharged("[5000]")
		k.wantDiary("04-10 00:00 card_charged")
	})
}

func TestARenewalThatNeedsTheCardWaitsForThePauseAndLeavesNoGap(t *testing.T) {
	k := open(t)
	k.subscribe("a")
	k.saveCard()
	k.pauseUntil("05-10")
	k.advance("05-09")
	k.wantCharged("[]")
	k.advance("05-11")
	k.wantCharged("[10000]")
	k.wantDiary("05-10 00:00 renewed", notice.Renewed, notice.RenewalFailed, notice.Expired)
	k.wantRenewedWithoutGapOrLock("a")
}
