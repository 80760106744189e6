package draft

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing/book"
	"meterbook/billing/exact"
	"meterbook/billing/subscription"
)

func TestAWhatIfCoversLastMonthOrThisMonthsFinishedPeriods(t *testing.T) {
	live := must(book.Sample("starter"))
	now := time.Date(2026, 4, 16, 12, 0, 0, 0, time.UTC)
	for thisMonth, want := range map[bool]string{false: "03-01 00 to 04-01 00", true: "04-01 00 to 04-16 00"} {
		span := ReplaySpan(live, thisMonth, now)
		if got := span.Start.Format("01-02 15") + " to " + span.End.Format("01-02 15"); got != want {
			t.Errorf("this month %t: got %s, want %s", thisMonth, got, want)
		}
	}
}

func TestASubscriptionIsReplayedAtItsMonthlyPriceLessDiscount(t *testing.T) {
	live := must(book.Sample("starter"))
	s := subscription.Subscription{Plan: "team", Units: 3}
	for _, c := range []struct{ from, to, want string }{
		{"monthly: 49", "monthly: 60", "132.3 162 false"},
		{"monthly: 49", "monthly: 0.03", "132.3 0.09 false"}, // 0.081, rounded up.
		{"  team:", "  crew:", "0 0 true"},
	} {
		next := must(book.Load([]byte(strings.Replace(live.Source, c.from, c.to, 1))))
		part, err := SubscriptionPart(live, next, s, exact.Int(10))
		if got := fmt.Sprint(part.Live, part.Draft, err != nil); got != c.want {
			t.Errorf("%s: got %s, want %s", c.to, got, c.want)
		}
	}
}
