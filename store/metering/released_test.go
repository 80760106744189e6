package metering_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

// withReleased is a shop on 3 April whose one account has a live resource, and has released some others on the 1st.
func withReleased(t testing.TB, count int) *Shop {
	t.Helper()
	s := SQLite(t, At("04-01"))
	Must(s.Store.Publish(s.Ctx, Plain(), time.Time{}))
	s.Customer("acme", "USD", "100000000")
	s.Resource("app", "acme", "plain", "rented")
	for i := range count {
		id := billing.ResourceID(fmt.Sprint("old", i))
		s.Resource(id, "acme", "plain", "rented")
		Must(s.Store.ReleaseResource(s.Ctx, id))
	}
	s.Skip(At("04-03"))
	return s
}

func TestSettlementDoesNotReadResourcesThatWereReleasedBefore(t *testing.T) {
	t.Parallel()
	s := withReleased(t, 3)
	// Reading any of these rows fails.
	s.OK(s.Exec(`UPDATE phases SET from_at = 'x' || from_at WHERE resource_seq > 1`))
	Work(s, "app", "", 1)
	s.Skip(At("04-04 01:00"))
	s.Want("bills", s.Totals("acme"), "24 24 25")
	s.Want("verify reads them", Failure(s.Store.Verify(s.Ctx, nil)) != nil, "true")
	s.OK(s.Exec(`UPDATE phases SET from_at = CAST(substr(from_at, 2) AS INTEGER) WHERE resource_seq > 1`))
}

func TestAnEventDatedAfterTheReleaseThatFollowedItIsBilled(t *testing.T) {
	EachPlain(t, "100", func(_ *testing.T, s *Shop) {
		s.Advance(At("04-01 23:30"))
		for range 6 { // On SQLite some are merged into the index, and some are not.
			Work(s, "app", "04-02 00:10", 1)
		}
		Must(s.Store.ReleaseResource(s.Ctx, "app"))
		s.Advance(At("04-04"))
		s.Want("bills", s.Totals("acme"), "6")
	})
}

// BenchmarkSettleBesideReleased bills one day of one live resource.
func BenchmarkSettleBesideReleased(b *testing.B) {
	for _, count := range []int{0, 10_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) {
			s := withReleased(b, count)
			s.Tampered = true // Verifying would take longer than what is measured.
			for b.Loop() {
				s.OK(s.Store.SkipClock(s.Ctx, s.Now().AddDate(0, 0, 1)))
				if done := Must(s.Store.Settle(s.Ctx)); done.Count != 1 {
					b.Fatalf("%+v, want one bill", done)
				}
			}
		})
	}
}
