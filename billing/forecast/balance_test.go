package forecast_test

import (
	"strings"
	"testing"
	"time"

	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/forecast"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// starter bills by the day in UTC, an hour after its end, and sells a seat of its team plan at 49 a month.
func starter(t *testing.T, edits ...string) *book.Book {
	t.Helper()
	sample, err := book.Sample("starter")
	if err != nil {
		t.Fatal(err)
	}
	b, err := book.Load([]byte(strings.NewReplacer(edits...).Replace(sample.Source)))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestTheRecentSpanIsTheLastSettledWeek(t *testing.T) {
	daily, monthly := starter(t), starter(t, "cycle: day", "cycle: month")
	longAgo := april(1).AddDate(-1, 0, 0)
	for _, c := range []struct {
		name                     string
		book                     *book.Book
		created, now, start, end time.Time
	}{
		{"settled", daily, longAgo, april(20).Add(time.Hour), april(13), april(20)},
		{"yesterday is not settled yet", daily, longAgo, april(20), april(12), april(19)},
		{"a young account", daily, april(17).Add(time.Hour), april(20).Add(time.Hour), april(17), april(20)},
		{"monthly", monthly, longAgo, april(20), april(1).AddDate(0, -1, 0), april(1)},
	} {
		if got := forecast.RecentSpan(c.book, c.created, c.now); !got.Start.Equal(c.start) || !got.End.Equal(c.end) {
			t.Errorf("%s: got %v", c.name, got)
		}
	}
}

func TestTheDailyCostAddsEachProductsMean(t *testing.T) {
	over := func(days int, amount money.Amount) bill.Spend {
		return bill.Spend{Period: calendar.Period{Start: april(1), End: april(1 + days)}, Amount: amount}
	}
	for _, c := range []struct {
		name   string
		recent []bill.Spend
		want   money.Amount
	}{
		{"two products", []bill.Spend{over(7, 70), over(30, 60)}, 12},
		{"rounded up once", []bill.Spend{over(3, 1), over(3, 1)}, 1},
		{"nothing settled", []bill.Spend{over(0, 0)}, 0},
		{"beyond any amount", []bill.Spend{over(1, money.Limit), over(1, money.Limit)}, money.Limit},
	} {
		if got := forecast.DailyCost(c.recent); got != c.want {
			t.Errorf("%s: got %d, want %d", c.name, got, c.want)
		}
	}
}

// Ten days use 20.
func TestABalanceLosesItsUsageOrItsExpiringCredit(t *testing.T) {
	for _, c := range []struct {
		name  string
		grant wallet.Grant
		want  string
	}{
		{"credit for good", wallet.Grant{Remaining: 50 * money.Unit}, "20"},
		{"expires later", wallet.Grant{Remaining: 50 * money.Unit, ExpiresAt: april(12)}, "20"},
		{"expires with some left", wallet.Grant{Remaining: 50 * money.Unit, ExpiresAt: april(11)}, "50"},
		{"is used up first", wallet.Grant{Remaining: 5 * money.Unit, ExpiresAt: april(11)}, "20"},
	} {
		if got := forecast.BalanceDecrease(2*money.Unit, []wallet.Grant{c.grant}, april(1), april(11)); got.String() != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}
}
