package overdue_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
)

var china = sample("maxcompute-cn")

func sample(name string) *book.Book { return must(book.Sample(name)) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// at reads "04-16 00:30" as a local time in 2026.
func at(text string) time.Time { return must(calendar.ParseTime("2026-"+text, china.Zone)) }

func local(t time.Time) string {
	if t.IsZero() {
		return "never"
	}
	return t.In(china.Zone).Format("01-02 15:04")
}

func same(t *testing.T, what string, got any, want string) {
	t.Helper()
	if text := fmt.Sprint(got); text != want {
		t.Errorf("%s: got %s, want %s", what, text, want)
	}
}

// told moves an account to a balance and returns the notices that it gets.
func told(a *billing.Account, balance money.Amount, when string) (kinds []notice.Kind) {
	before := a.Cash
	a.Cash = balance * money.Unit
	if a.Cash > before {
		a.Standing = overdue.Rearm(*a)
	}
	a.Standing, kinds = overdue.CheckBalance(*a, time.Time{}, at(when))
	return kinds
}

func TestEachWarningComesOnceUntilATopUpPassesItsMark(t *testing.T) {
	a := &billing.Account{Threshold: 50 * money.Unit, Standing: billing.Standing{LowMark: 30 * money.Unit}}
	for _, c := range []struct {
		balance money.Amount
		want    string
	}{
		{50, "[]"}, {49, "[balance_threshold]"}, {30, "[]"}, {29, "[low_balance]"}, {10, "[]"},
		{20, "[]"}, {40, "[]"}, {20, "[low_balance]"}, {60, "[]"}, {0, "[low_balance balance_threshold]"},
	} {
		same(t, fmt.Sprint("at ", int64(c.balance)), told(a, c.balance, "04-01"), c.want)
	}
}

func TestAnOverdueAccountIsRemindedUntilItHasPaidAll(t *testing.T) {
	a := &billing.Account{}
	for _, c := range []struct {
		when    string
		balance money.Amount
		want    string
	}{
		{"04-01 02:00", 0, "[[] never]"},
		{"04-01 03:00", -500, "[[overdue] 04-01 03:00]"},
		{"04-02 02:59", -490, "[[] 04-01 03:00]"},
		{"04-02 03:00", -490, "[[overdue] 04-01 03:00]"},
		{"04-23 12:00", -490, "[[overdue] 04-01 03:00]"}, // Once for three weeks of downtime.
		{"04-23 12:01", -490, "[[] 04-01 03:00]"},
		{"04-23 13:00", 0, "[[] never]"},
	} {
		kinds := told(a, c.balance, c.when)
		same(t, c.when, []any{kinds, local(a.Standing.OverdueSince)}, c.want)
	}
	same(t, "the next reminder", local(overdue.NextReminder(a.Standing)), "never")
}

func TestACreditLimitMovesTheLine(t *testing.T) {
	a := &billing.Account{CreditLimit: 100 * money.Unit}
	same(t, "at the limit", told(a, -100, "04-01"), "[]")
	same(t, "past it", told(a, -101, "04-01"), "[overdue]")
}

func TestTheLowMark(t *testing.T) {
	same(t, "three days like the last", overdue.LowMark(china, 10*money.Unit, 1), "30")
	same(t, "24 hours at the mean of six", overdue.LowMark(sample("flink"), 3*money.Unit, 6), "12")
	same(t, "without bills", overdue.LowMark(china, 0, 0), "0")
}

func TestRecentBillsAreADaysOrTheLatest(t *testing.T) {
	now := at("04-10 12:30")
	for name, want := range map[string]string{"flink": "24", "maxcompute-cn": "1", "azure-scheduler": "1"} {
		b, count := sample(name), 0
		for p := b.Period(at("01-01")); !p.End.Add(b.CloseAfter).After(now); p = b.Period(p.End) {
			if p.End.After(overdue.RecentSince(b, now)) {
				count++
			}
		}
		same(t, name, count, want)
	}
}

func TestTheNoticeOfADebtReplacesThatOfALowBalance(t *testing.T) {
	a := &billing.Account{Standing: billing.Standing{LowMark: 30 * money.Unit}}
	same(t, "from above the mark into debt", told(a, -1, "04-01"), "[overdue]")
	same(t, "after paying only the debt", told(a, 0, "04-02"), "[]")
}
