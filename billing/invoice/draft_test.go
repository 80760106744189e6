package invoice_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/billing/wallet"
)

var aprilUTC = calendar.Period{Start: date(4, 1), End: date(5, 1)}

// anyBook has a charge for each of the letters a to f.
func anyBook(t *testing.T) *book.Book {
	t.Helper()
	text := "product: api\nname: API\ncurrency: USD\ntimezone: UTC\ncycle: hour\nevents: {work: {n: number}}\n" +
		"meters: {n: {event: work, aggregate: sum, value: n}}\nplans: {all: {charges: [a, b, c, d, e, f]}}\ncharges:\n"
	for _, id := range "abcdef" {
		text += fmt.Sprintf("  %c: {quantity: n, price: 1}\n", id)
	}
	b, err := book.Load([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// sold is a bill with one line.
type sold struct {
	charge   billing.ChargeID
	net, tax money.Amount
	rate     int64
}

// addUp returns April's invoice for some bills, and the price of its rounding.
func addUp(b *book.Book, currency money.Currency, bills ...sold) (invoice.Invoice, wallet.Price, error) {
	var items []invoice.Item
	var balance money.Amount
	hour := calendar.Hour.At(date(4, 2), time.UTC)
	for i, s := range bills {
		balance -= s.net + s.tax
		items = append(items, invoice.Item{
			Entry: billing.EntryID(i + 1), Bill: billing.BillID(i + 1), Kind: wallet.Bill, At: hour.End, Covers: hour,
			Net: s.net, Tax: s.tax, Amount: -s.net - s.tax, Balance: balance,
		})
	}
	d := invoice.Invoice{}.Draft(aprilUTC, currency, items)
	for i, s := range bills {
		d.AddBill(invoice.Rated{Book: b, Bill: bill.Bill{
			Summary: bill.Summary{ID: items[i].Bill, Period: hour},
			Statement: rating.Statement{
				Terms: billing.AccountRates{Tax: exact.Int(s.rate)}, Lines: []rating.Line{{Charge: s.charge, Amount: s.net}},
			},
		}})
	}
	return d.Finish()
}

func netsOf(v invoice.Invoice) (nets []money.Amount) {
	for _, l := range v.Lines {
		nets = append(nets, l.Net)
	}
	return nets
}

func TestAnInvoiceIsRoundedOnceForEachRate(t *testing.T) {
	b := anyBook(t)
	for name, c := range map[string]struct {
		currency money.Currency
		bills    []sold
		want     string // The lines, the net, the tax, the rounding entry and the kind.
	}{
		"720 hours": {"USD", slices.Repeat([]sold{{"a", 20000, 3800, 19}}, 720), "[14.4] 14.4 2.74 -0.004 invoice"},
		"the largest remainder goes up": {
			"USD", []sold{{"a", 1003000, 0, 0}, {"b", 1004000, 0, 0}, {"c", 1003000, 0, 0}}, "[1 1.01 1] 3.01 0 0 invoice",
		},
		"half goes up":               {"USD", []sold{{"a", 5000, 0, 0}}, "[0.01] 0.01 0 -0.005 invoice"},
		"tax is on the rounded net":  {"USD", []sold{{"a", 45000, 4500, 10}}, "[0.05] 0.05 0.01 -0.0105 invoice"},
		"each rate is rounded alone": {"USD", []sold{{"a", 4000, 0, 0}, {"a", 4000, 400, 10}}, "[0 0] 0 0 0.0084 invoice"},
		"yen":                        {"JPY", []sold{{"a", 100400000, 10040000, 10}, {"b", 4300000, 430000, 10}}, "[101 4] 105 11 -0.83 invoice"},
		"dinars":                     {"KWD", []sold{{"a", 1234500, 0, 0}}, "[1.235] 1.235 0 -0.0005 invoice"},
		"a credit note is the mirror image": {
			"USD", []sold{{"a", -1005000, 0, 0}, {"b", -1005000, 0, 0}, {"c", -1005000, 0, 0}},
			"[-1.01 -1.01 -1] -3.02 0 0.005 credit_note",
		},
	} {
		v, _, err := addUp(b, c.currency, c.bills...)
		if got := strings.TrimSpace(fmt.Sprintln(netsOf(v), v.Net, v.Tax, v.Rounding, v.Kind())); got != c.want || err != nil {
			t.Errorf("%s: got %s, %v; want %s", name, got, err, c.want)
		}
	}
}

func TestLinesAddUpAndStayWithinAStepOfTheirBills(t *testing.T) {
	b := anyBook(t)
	halfUp := func(n, step money.Amount) money.Amount {
		if n < 0 {
			return -((-n + step/2) / step * step)
		}
		return (n + step/2) / step * step
	}
	for seed := range uint64(300) {
		dice := rand.New(rand.NewPCG(seed, 0))
		currency, step := money.Currency("USD"), cent
		if seed%3 == 0 {
			currency, step = "JPY", money.Unit
		}
		var bills []sold
		var taken money.Amount
		byLine, byRate := map[string]money.Amount{}, map[int64]money.Amount{}
		for range 1 + dice.IntN(30) {
			s := sold{charge: billing.ChargeID(rune('a' + dice.IntN(6))), rate: []int64{0, 7, 19}[dice.IntN(3)]}
			s.net = (money.Amount(dice.Int64N(5000)) - 2000) * step / 1000
			s.tax = s.net * money.Amount(s.rate) / 100
			bills = append(bills, s)
			byLine[fmt.Sprint(s.charge, s.rate)] += s.net
			byRate[s.rate] += s.net
			taken += s.net + s.tax
		}
		v, rounding, err := addUp(b, currency, bills...)
		if err != nil {
			t.Fatal(err)
		}
		lines := map[string]money.Amount{}
		for _, l := range v.Lines {
			lines[l.Rate.String()] += l.Net
			rate, _ := l.Rate.Int64()
			if off := l.Net - byLine[fmt.Sprint(l.Charge, rate)]; l.Net%step != 0 || max(off, -off) >= step {
				t.Errorf("seed %d: a line of %s is off by %s", seed, l.Net, off)
			}
		}
		var total money.Amount
		for rate, sum := range byRate {
			net := halfUp(sum, step)
			total += net + halfUp(net*money.Amount(rate)/100, step)
			if got := lines[fmt.Sprint(rate)]; got != net {
				t.Errorf("seed %d: the lines at %d%% add up to %s, not %s", seed, rate, got, net)
			}
		}
		if v.Total() != total || taken+rounding.Total != total || v.Closing != -total || v.ExpectedClosing() != -total {
			t.Errorf("seed %d: the total is %s with %s rounding and closes at %s, want %s", seed, v.Total(), rounding.Total, v.Closing, total)
		}
	}
}

func TestALineThatIsTooLargeForAnAmountIsContinued(t *testing.T) {
	b := anyBook(t)
	huge := slices.Repeat([]sold{{charge: "a", net: money.Limit}}, 10)
	corrected := slices.Repeat([]sold{{charge: book.CorrectionLine, net: -money.Limit}}, 10)
	v, rounding, err := addUp(b, "USD", slices.Concat(huge, corrected)...)
	want := "[9000000000000 1000000000000 -9000000000000 -1000000000000]"
	if got := fmt.Sprint(netsOf(v)); got != want || v.Total() != 0 || rounding.Total != 0 || err != nil {
		t.Errorf("got %s, total %s, rounding %s, %v", got, v.Total(), rounding.Total, err)
	}
	if v, _, err := addUp(b, "USD", huge...); err == nil {
		t.Errorf("without the corrections the total cannot be held, but is %s", v.Total())
	}
}
