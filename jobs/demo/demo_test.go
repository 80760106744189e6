package demo_test

import (
	"path/filepath"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/draft"
	"meterbook/billing/subscription"
	"meterbook/jobs/demo"
	"meterbook/store"
	. "meterbook/store/storetest"
)

// The dates give the story its shortest and its longest months.
func TestEachCustomerEndsAsItsSignInSays(t *testing.T) {
	for _, now := range []string{"2027-03-10T23:50:00+08:00", "2026-09-01T00:10:00+08:00"} {
		t.Run(now, func(t *testing.T) {
			t.Parallel()
			ctx := t.Context()
			s := &Shop{T: t, Ctx: ctx, Store: Must(store.Open(ctx, filepath.Join(t.TempDir(), "demo.db"), store.Options{Create: true, Disposable: true}))}
			defer func() { s.OK(s.Store.Close()) }()
			Must(demo.Seed(ctx, s.Store, Time(now), func(int) {}))
			s.Verify()

			if refused := Must(s.Store.RejectedEvents(ctx, "", billing.Paging{})).Items; len(refused) != 2 {
				t.Errorf("the story has two mistaken events, but these were refused: %+v", refused)
			}
			if d := Must(s.Store.Draft(ctx, "schedulerx")); !d.Stored || len(draft.Misses(d.Book)) > 0 {
				t.Error("schedulerx has no draft that could be published")
			}
			for id, want := range map[billing.AccountID][2]bool{
				"harbor": {false, false}, "lanshan": {false, false}, "haixing": {false, false},
				"qingtian": {false, true}, "juniper": {true, false}, "kestrel": {true, true},
			} {
				o := Must(s.Store.AccountStatus(ctx, id))
				if got := [2]bool{o.Account.IsOverdue(), o.Suspended > 0}; got != want {
					t.Errorf("%s with %s: overdue and suspended = %v, want %v", id, o.Account.Balance(), got, want)
				}
			}
			if sub := Must(s.Store.Subscription(ctx, "routing-reserved")); sub.State != subscription.Active || sub.ExpiresAt.Sub(Time(now)) > 7*24*time.Hour {
				t.Errorf("routing-reserved is %s until %s, want it about to expire", sub.State, sub.ExpiresAt)
			}
		})
	}
}
