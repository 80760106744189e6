package store_test

import (
	"context"
	"testing"

	"meterbook/billing"
	"meterbook/store"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func TestReadsInOneSnapshotAgreeAndAreEachAuthorized(t *testing.T) {
	EachPlain(t, "100", func(t *testing.T, s *Shop) {
		s.Customer("other", "USD", "1")
		s.OK(s.Store.InSnapshot(s.Ctx, func(ctx context.Context) error {
			s.TopUp("acme", "50")
			s.Want("the balance in the snapshot", Must(s.Store.Account(ctx, "acme")).Balance(), "100")
			s.WantBalance("acme", "150")

			customer := store.As(ctx, store.Actor{Name: "owner", Account: "acme"})
			s.Want("another's account", billing.CodeOf(Failure(s.Store.Account(customer, "other"))), string(billing.NotFound))
			s.Want("the staff's operation", billing.CodeOf(Failure(s.Store.Coupons(customer, "", billing.Paging{}))), string(billing.NotFound))
			return nil
		}))
	})
}
