package pay_test

import (
	"path/filepath"
	"testing"

	"meterbook/jobs"
	"meterbook/store"
	. "meterbook/store/storetest"
)

func TestARestoreRecordsAChargeThatWasUnderWayAndRepeatsNone(t *testing.T) {
	k := open(t)
	k.saveCard()
	k.work("50")
	k.Advance(at("04-02 01:00")) // The charge is queued, and not yet sent.
	backup, location := filepath.Join(t.TempDir(), "backup.db"), filepath.Join(t.TempDir(), "restored.db")
	k.OK(store.Backup(k.Ctx, k.Location, backup))
	k.OK(k.check())
	k.wantCharged("[5000]")

	Must(store.Restore(k.Ctx, backup, location))
	restored := &till{Shop: Open(t, location, ""), fake: k.fake}
	restored.jobs = jobs.New(jobs.Config{Store: restored.Store, StripeURL: k.fake.URL})
	restored.stripe = restored.jobs.Stripe
	restored.advance("04-10")
	restored.wantCharged("[5000]")
	restored.WantBalance("acme", "0")

	floor := Must(restored.Store.LastRestore(k.Ctx)).NumberFloor
	if next := restored.pay("10").ID; int64(next) != floor+1 {
		t.Errorf("the next payment is %v, and the restore's floor %d", next, floor)
	}
}
