package pricing_test

import (
	"testing"
	"time"

	"meterbook/billing/draft"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func TestAWhatIfGoesOnFromTheStartOfTheBillingMonth(t *testing.T) {
	EachMail(t, Mail(), "04-16", "pro", func(_ *testing.T, s *Shop) {
		s.Skip(At("05-04 12:00"))
		SendMail(s, "app", "04-20", 50_000)
		SendMail(s, "app", "05-01", 4500)
		SendMail(s, "app", "05-03", 5500)
		live := Mail("price: 0.90", "price: 1")
		Must(s.Store.Publish(s.Ctx, live, time.Time{}))
		s.Skip(At("05-05 12:00"))
		s.OK(s.Store.SaveDraft(s.Ctx, Mail("emails: 50000", "emails: 52000", "price: 0.90", "price: 3"), draft.RevisionOf(live)))

		for _, limit := range []time.Duration{0, time.Minute} {
			s.OK(s.Store.StartReplay(s.Ctx, "mail", true))
			r := Must(s.Store.Replay(s.Ctx, "mail", limit))
			for !r.Finished {
				r = Must(s.Store.Replay(s.Ctx, "mail", limit))
			}
			// Ten packages at the live price and eight at the draft's, each with 20 for the subscription.
			s.Want("the totals", []any{r.Failed, r.Total.Live, r.Total.Draft}, "[0 30 44]")
		}
	})
}
