package invoice_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

const cent = money.Unit / 100

// charge is a bill or an order that the balance pays in full. Its amounts are in cents.
func charge(kind wallet.Kind, product billing.ProductID, net, tax money.Amount, rate int64) invoice.Item {
	item := invoice.Item{
		Kind: kind, Product: product, Version: 1, Net: net * cent, Tax: tax * cent, Rate: exact.Int(rate),
	}
	item.Amount = -item.Net - item.Tax
	if kind == wallet.Order || kind == wallet.Refund {
		item.Order = 1
	} else {
		item.Bill = 1
	}
	return item
}

func movement(kind wallet.Kind, cents money.Amount) invoice.Item {
	return invoice.Item{Kind: kind, Amount: cents * cent}
}

// march closed with a balance of 20, after the ledger's entry 7.
var march = invoice.Invoice{LastEntry: 7, Closing: 20 * money.Unit}

// april enters the items in the ledger, and returns their invoice.
func april(t *testing.T, items ...invoice.Item) invoice.Invoice {
	t.Helper()
	entry, balance := march.LastEntry, march.Closing
	for i, item := range items {
		if item.Amount != 0 {
			entry++
			balance += item.Amount
			items[i].Entry, items[i].Balance = entry, balance
		}
	}
	v, err := march.Next(calendar.Period{Start: date(4, 1), End: date(5, 1)}, items)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// linesOf prints what a statement's lines have.
func linesOf(v invoice.Invoice) (lines []string) {
	for _, l := range v.Lines {
		lines = append(lines, fmt.Sprintf("{%s %d %s %d %s}", l.Product, l.Version, l.Kind, l.Count, l.Net))
	}
	return lines
}

func taxesOf(v invoice.Invoice) (taxes []string) {
	for _, t := range v.Taxes {
		taxes = append(taxes, fmt.Sprintf("{%s %t %s %s}", t.Rate, t.Refund, t.Net, t.Amount))
	}
	return taxes
}

func TestAStatementAddsUp(t *testing.T) {
	partlyByExpiredCredit := charge(wallet.Bill, "api", 1000, 0, 0)
	partlyByExpiredCredit.Amount = -400 * cent
	underVersion3 := charge(wallet.Bill, "api", 100, 0, 0)
	underVersion3.Version = 3

	// A line is {product version kind count net}, and a tax is {rate refund net amount}.
	for name, c := range map[string]struct {
		items                   []invoice.Item
		lines, taxes, movements string
		total, closing          string
	}{
		"lines by product, then by kind": {
			items: []invoice.Item{
				charge(wallet.Bill, "db", 500, 0, 0), charge(wallet.Refund, "api", -200, 0, 0),
				charge(wallet.Order, "api", 900, 0, 0), charge(wallet.Adjustment, "api", -50, 0, 0),
				underVersion3, charge(wallet.Bill, "api", 250, 0, 0),
			},
			lines: "[{api 3 bill 2 3.5} {api 1 adjustment 1 -0.5} {api 1 order 1 9} {api 1 refund 1 -2} {db 1 bill 1 5}]",
			taxes: "[]", movements: "[]", total: "15", closing: "5",
		},
		"tax is added up and not rounded again": { // 10% of 0.15 would be 0.02.
			items: slices.Repeat([]invoice.Item{charge(wallet.Bill, "api", 5, 1, 10)}, 3),
			lines: "[{api 1 bill 3 0.15}]", taxes: "[{10 false 0.15 0.03}]", movements: "[]",
			total: "0.18", closing: "19.82",
		},
		"a row for each rate, and one for refunds": {
			items: []invoice.Item{
				charge(wallet.Order, "api", 1000, 100, 10), charge(wallet.Order, "api", 500, 100, 20),
				charge(wallet.Order, "api", 300, 0, 0), charge(wallet.Refund, "api", -400, -40, 20),
				charge(wallet.Refund, "api", -100, -20, 10),
			},
			lines:     "[{api 1 order 3 18} {api 1 refund 2 -5}]",
			taxes:     "[{10 false 10 1} {20 false 5 1} {0 true -5 -0.6}]",
			movements: "[]", total: "14.4", closing: "5.6",
		},
		"money in and out is no charge": {
			items: []invoice.Item{
				movement(wallet.TopUp, 5000), movement(wallet.Payout, -1000), movement(wallet.TopUp, 2500),
			},
			lines: "[]", taxes: "[]", movements: "[{top_up 75} {payout -10}]", total: "0", closing: "85",
		},
		"expired credit pays without moving the balance": {
			items: []invoice.Item{partlyByExpiredCredit},
			lines: "[{api 1 bill 1 10}]", taxes: "[]", movements: "[{lapsed_credit 6}]", total: "10", closing: "16",
		},
		"a free bill has no entry": {
			items: []invoice.Item{charge(wallet.Bill, "api", 0, 0, 0)},
			lines: "[{api 1 bill 1 0}]", taxes: "[]", movements: "[]", total: "0", closing: "20",
		},
	} {
		v := april(t, c.items...)
		got := fmt.Sprintln(linesOf(v), taxesOf(v), v.Movements, v.Opening, v.Total(), v.Closing, v.ExpectedClosing())
		want := fmt.Sprintln(c.lines, c.taxes, c.movements, "20", c.total, c.closing, c.closing)
		if got != want {
			t.Errorf("%s:\n got %swant %s", name, got, want)
		}
	}
}

func TestAnInvoiceHoldsTheEntriesAfterThoseOfTheLast(t *testing.T) {
	free := charge(wallet.Bill, "api", 0, 0, 0)
	if v := april(t, movement(wallet.TopUp, 1), movement(wallet.TopUp, 1), free); v.AfterEntry != 7 || v.LastEntry != 9 {
		t.Errorf("two entries: after %d through %d", v.AfterEntry, v.LastEntry)
	}
	if v := april(t, free); v.AfterEntry != 7 || v.LastEntry != 7 {
		t.Errorf("no entry: after %d through %d", v.AfterEntry, v.LastEntry)
	}
}

func TestHugeBillsThatWereVoidedStillFit(t *testing.T) {
	// An amount holds nine times the limit, so ten such bills need two rows.
	const limit = money.Limit / cent
	bills := slices.Repeat([]invoice.Item{charge(wallet.Bill, "api", limit, 0, 0)}, 10)
	voids := slices.Repeat([]invoice.Item{charge(wallet.Adjustment, "api", -limit, 0, 0)}, 10)
	v, err := march.Next(calendar.Period{}, slices.Concat(bills, voids))
	want := "[{api 1 bill 9 9000000000000} {api 1 bill 1 1000000000000} " +
		"{api 1 adjustment 9 -9000000000000} {api 1 adjustment 1 -1000000000000}]"
	if got := fmt.Sprint(linesOf(v)); err != nil || got != want || v.Total() != 0 {
		t.Errorf("got %s, total %s, %v", got, v.Total(), err)
	}
	if v, err := march.Next(calendar.Period{}, bills); err == nil {
		t.Errorf("without the voids the total cannot be held, but is %s", v.Total())
	}
}

func TestStoredSumsEqualOnlyTheSameFigures(t *testing.T) {
	const stored = `{"lines":[{"product":"api","version":1,"kind":"bill","count":1,"net":"10"}],"net":"10",` +
		`"taxes":[{"rate":"10.0","net":"10","amount":"1"}],"tax":"1","movements":[{"kind":"top_up","amount":"5"}]}`
	fresh := april(t, charge(wallet.Bill, "api", 1000, 100, 10), movement(wallet.TopUp, 500)).Sums
	for name, change := range map[string]func(*invoice.Sums){
		"nothing":      func(*invoice.Sums) {},
		"net":          func(s *invoice.Sums) { s.Net++ },
		"tax":          func(s *invoice.Sums) { s.Tax++ },
		"a line":       func(s *invoice.Sums) { s.Lines[0].Count++ },
		"a movement":   func(s *invoice.Sums) { s.Movements = nil },
		"a tax's rate": func(s *invoice.Sums) { s.Taxes[0].Rate = exact.Int(11) },
		"a tax's kind": func(s *invoice.Sums) { s.Taxes[0].Refund = true },
		"a tax's base": func(s *invoice.Sums) { s.Taxes[0].Net++ },
		"a tax's sum":  func(s *invoice.Sums) { s.Taxes[0].Amount++ },
	} {
		var sums invoice.Sums
		if err := json.Unmarshal([]byte(stored), &sums); err != nil {
			t.Fatal(err)
		}
		change(&sums)
		if got := sums.Equal(fresh); got != (name == "nothing") {
			t.Errorf("with %s changed, equal is %t", name, got)
		}
	}
}
