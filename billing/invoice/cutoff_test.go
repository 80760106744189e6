package invoice_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// Items arrive in any order of their months, some with no entry and some from a slow clock, and each invoice is issued
// up to five days late.
func TestEveryItemIsOnTheFirstInvoiceThatCanHoldIt(t *testing.T) {
	for seed := range uint64(100) {
		dice := rand.New(rand.NewPCG(seed, 0))
		var all, waiting []invoice.Item
		var latest invoice.Invoice
		var balance, invoiced money.Amount
		months := map[invoice.Item]time.Time{}
		now := date(1, 1)
		for month := time.January; month <= time.June; month++ {
			for issueAt := date(month+1, 1+dice.IntN(5)); now.Before(issueAt); now = now.Add(24 * time.Hour) {
				id := len(all) + 1
				item := invoice.Item{Kind: wallet.TopUp, At: now.AddDate(0, 0, -dice.IntN(10)/9*40)}
				own := item.At
				if dice.IntN(3) > 0 {
					item.Kind, item.Bill = wallet.Bill, billing.BillID(id)
					item.Covers = calendar.Day.At(item.At.AddDate(0, 0, -1-dice.IntN(2)*dice.IntN(50)), time.UTC)
					own = item.Covers.Start
				}
				if item.Bill == 0 || dice.IntN(3) > 0 {
					item.Entry, item.Amount = billing.EntryID(id), money.Amount(dice.IntN(100))
					balance += item.Amount
					item.Balance = balance
				}
				all, waiting, months[item] = append(all, item), append(waiting, item), own
			}

			entry, freeBill := latest.CoveredThrough()
			recent := slices.DeleteFunc(slices.Clone(all), func(i invoice.Item) bool {
				return i.Entry != 0 && i.Entry <= entry || i.Entry == 0 && i.Bill <= freeBill
			})
			d := latest.Draft(calendar.Month.At(date(month, 1), time.UTC), "USD", recent)
			var want []invoice.Item
			waiting = slices.DeleteFunc(waiting, func(i invoice.Item) bool {
				held := months[i].Before(date(month+1, 1))
				if held {
					want = append(want, i)
					invoiced += i.Amount
				}
				return held
			})
			var err error
			if latest, _, err = d.Finish(); err != nil || !slices.Equal(d.Items, want) || latest.Closing != invoiced {
				t.Fatalf("seed %d, %s: %d items close at %s, want %d at %s; %v",
					seed, month, len(d.Items), latest.Closing, len(want), invoiced, err)
			}
		}
	}
}

func TestAnInvoiceWaitsForItsOwnMonthForUpToFiveDays(t *testing.T) {
	day := func(start, dueAt time.Time) []invoice.Unsettled {
		return []invoice.Unsettled{{Period: calendar.Period{Start: start, End: start.Add(24 * time.Hour)}, DueAt: dueAt}}
	}
	for name, c := range map[string]struct {
		unsettled []invoice.Unsettled
		now, want time.Time
		busy      bool
	}{
		"nothing":                 {now: date(5, 1), want: date(5, 1)},
		"only May":                {day(date(5, 1), date(5, 2)), date(5, 1), date(5, 1), false},
		"a day mostly in May":     {day(date(4, 30).Add(16*time.Hour), date(5, 2)), date(5, 1), date(5, 1), false},
		"a day mostly in April":   {day(date(4, 30).Add(8*time.Hour), date(5, 2)), date(5, 1), date(5, 2), false},
		"too late":                {day(date(4, 30), date(5, 9)), date(5, 1), date(5, 6), false},
		"due, after the deadline": {day(date(4, 30), date(5, 2)), date(5, 20), date(5, 2), true},
	} {
		if at, busy := invoice.NextCheck(aprilUTC, c.unsettled, c.now); !at.Equal(c.want) || busy != c.busy {
			t.Errorf("%s: got %s, busy %t", name, at, busy)
		}
	}
}
