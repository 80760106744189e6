package locale

import (
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
)

func TestFormats(t *testing.T) {
	kolkata, _ := time.LoadLocation("Asia/Kolkata")
	en, zh := New(billing.English, "", kolkata), New(billing.Chinese, "America/New_York", kolkata)
	at := time.Date(2018, 4, 4, 19, 0, 0, 0, time.UTC)
	column := NewColumn("USD", []money.Amount{1_500_000, 15_000}, func(a money.Amount) []money.Amount { return []money.Amount{a} })
	for _, c := range [][2]string{
		{en.Money(1_241_376_000, "CNY"), "¥1,241.376"},
		{en.Money(-490_000_000, "USD"), "−$490.00"},
		{en.Money(500_000_000, "JPY"), "JP¥500"},
		{en.Money(1_500_000, "CHF"), "CHF\u00a01.50"},
		{column.Money(1_500_000) + column.Signed(15_000), "$1.50+$0.015"},
		{en.About(exact.Scaled(765, -3), "CNY"), "¥0.76"},
		{en.Number(exact.Ratio(2, 3)), "0.667"},
		{en.Number(exact.Ratio(508, 1<<30)), "0.00000047"},
		{en.Percent(exact.Int(28), exact.Int(8624)), "<1%"},
		{en.Time(at), "5 April 2018, 00:30 (UTC+5:30)"},
		{zh.Time(at), "2018年4月4日 15:00（UTC−4）"},
		{en.N("count.days", 1) + en.N("count.days", 1200), "1 day1,200 days"},
		{en.T("title.pair", "first", "{second}", "second", "b"), "{second}, b"},
		{en.T("title.pair", "first", "{{.Second}}", "second", `{{printf "%s" 1}}`), `{{.Second}}, {{printf "%s" 1}}`},
		{en.Second(at) + " " + zh.Second(at) + " " + zh.Day(at), "5 Apr 2018, 00:30:00 2018-04-04 15:00:00 4月4日"},
		{zh.Money(-1_234_567_500_000, "USD"), "−$1,234,567.50"},
		{string(Accepted("zh-TW,en;q=0.5") + Accepted("de") + Accepted("en-GB,zh;q=0.8")), "zhenen"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func BenchmarkMessages(b *testing.B) {
	l := New(billing.English, "", nil)
	for b.Loop() {
		l.T("nav.bills")
		l.T("title.pair", "first", "a", "second", "b")
		l.N("count.days", 3)
		l.Time(time.Unix(1_700_000_000, 0))
	}
}
