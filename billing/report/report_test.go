package report_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/billing/report"
	"meterbook/billing/wallet"
)

func date(month time.Month, day int) time.Time {
	return time.Date(2026, month, day, 0, 0, 0, 0, time.UTC)
}

func TestADebtsAgeIsCountedToTheMonthsLastDay(t *testing.T) {
	lastDay := date(time.August, 31)
	for days, want := range map[int]report.Age{
		-5: report.NotDue, 0: report.NotDue, 1: report.UpTo30Days, 30: report.UpTo30Days, 31: report.UpTo60Days,
		60: report.UpTo60Days, 61: report.UpTo90Days, 90: report.UpTo90Days, 91: report.Over90Days, 200: report.Over90Days,
	} {
		january := invoice.Invoice{
			Zone: "UTC", Period: calendar.Period{Start: date(time.January, 1), End: date(time.February, 1)},
			DueAt: lastDay.AddDate(0, 0, -days).Add(time.Hour), Sums: invoice.Sums{Rounded: true, Net: 7 * money.Unit},
		}
		m := report.NewAccountMonth(billing.Account{Cash: -7 * money.Unit}, date(time.August, 1), time.UTC, []invoice.Invoice{january})
		m.Fill(nil, wallet.Postings{}, nil)
		if b, _ := m.Balance(); b.DebtByAge[want] != 7*money.Unit {
			t.Errorf("%d days after its due date, the debt by age is %v", days, b.DebtByAge)
		}
	}
}

func TestAStatementsTaxRowsAddUpToIt(t *testing.T) {
	var rows report.TaxRows
	rows.Add(invoice.Invoice{Currency: "USD", Sums: invoice.Sums{Net: 130 * money.Unit, Tax: 8 * money.Unit, Taxes: []invoice.Tax{
		{Rate: exact.Int(10), Net: 100 * money.Unit, Amount: 10 * money.Unit},
		{Refund: true, Net: -20 * money.Unit, Amount: -2 * money.Unit},
	}}})
	var got []string
	for _, r := range rows {
		got = append(got, fmt.Sprint(r.NoRate, " ", r.Rate, " ", r.Net, " ", r.Tax))
	}
	if want := "[true 0 -20 -2 false 0 50 0 false 10 100 10]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}
