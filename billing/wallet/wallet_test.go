package wallet_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

const unit = money.Unit

func day(n int) time.Time { return time.Date(2026, 4, n, 0, 0, 0, 0, time.UTC) }

func price(units money.Amount) wallet.Price { return wallet.Price{Total: units * unit} }

func same(t *testing.T, what string, got any, want string) {
	t.Helper()
	if text := fmt.Sprint(got); text != want {
		t.Errorf("%s: got %s, want %s", what, text, want)
	}
}

// paidFor adds up what the grants gave to some bills, as the store does.
func paidFor(w *wallet.Wallet, billed money.Amount, bills ...billing.BillID) wallet.Paid {
	paid := wallet.Paid{Bills: bills, Billed: billed, Credit: map[billing.GrantID]money.Amount{}}
	for _, use := range w.Uses {
		for _, bill := range bills {
			if use.Bill == bill {
				paid.Credit[use.Grant] += use.Amount
			}
		}
	}
	return paid
}

func TestCreditIsSpentFirstAndSoonestExpiryFirst(t *testing.T) {
	w := &wallet.Wallet{Cash: 100 * unit}
	for i, expiry := range []time.Time{{}, day(20), day(10)} {
		w.Grant(wallet.Grant{ID: billing.GrantID(i + 1), Amount: 10 * unit, ExpiresAt: expiry})
	}
	same(t, "the first expiry", w.NextExpiry().Day(), "10")
	w.ChargeBill(7, price(15), day(2))
	same(t, "grant, bill and amount", w.Uses, "[{3 B-000007 10} {2 B-000007 5}]")
	same(t, "the next expiry", w.NextExpiry().Day(), "20")
	p := w.ChargeOrder(wallet.Price{Total: 22 * unit, Tax: 2 * unit})
	same(t, "an order", []any{p.Credit, p.Cash, p.Revenue, p.Tax, w.Credit(), w.Cash}, "[-15 -7 20 2 0 93]")
}

func TestMoneyInPaysTheOldestBill(t *testing.T) {
	w := &wallet.Wallet{}
	w.ChargeBill(1, price(200), day(2))
	w.ChargeBill(2, price(300), day(3))
	w.Transfer(10 * unit)
	same(t, "after cash", []any{w.Cash, unpaid(w.Debts)}, "[-490 [{B-000001 190} {B-000002 300}]]")
	w.Grant(wallet.Grant{ID: 1, Amount: 200 * unit})
	same(t, "after credit", []any{w.Cash, w.Credit(), unpaid(w.Debts)}, "[-290 0 [{B-000002 290}]]")
	w.ChargeOrder(price(-300))
	same(t, "after a refund", []any{w.Cash, w.Debts}, "[10 []]")
}

func TestCreditValidAtAPeriodsEndPaysItsBill(t *testing.T) {
	w := &wallet.Wallet{}
	w.Grant(wallet.Grant{ID: 1, Amount: 10 * unit, ExpiresAt: day(2)})
	same(t, "before its time", w.Expire(day(1)).Credit, "0")
	same(t, "at its time", w.Expire(day(2)).Credit, "-10")
	w.ChargeBill(1, price(4), day(2))
	w.ChargeBill(2, price(5), day(3))
	same(t, "only the later bill is owed", []any{w.Credit(), unpaid(w.Debts)}, "[0 [{B-000002 5}]]")
}

func TestSplit(t *testing.T) {
	for _, c := range []struct {
		cash, credit, total money.Amount
		want                string // Cash, credit and what is short.
	}{{5, 10, 8, "[0 8 0]"}, {5, 10, 15, "[5 10 0]"}, {5, 10, 16, "[6 10 1]"}, {-5, 0, 1, "[1 0 6]"}, {-5, 0, -2, "[-2 0 0]"}} {
		w := wallet.Wallet{Cash: c.cash * unit, Grants: []wallet.Grant{{ID: 1, Remaining: c.credit * unit}}}
		cash, credit, short := w.Split(c.total * unit)
		same(t, "the split", []any{cash, credit, short}, c.want)
	}
}

func TestAnAdjustmentReturnsToWhatPaid(t *testing.T) {
	for _, c := range []struct {
		back money.Amount
		now  time.Time
		want string // Cash, credit and debts.
	}{{20, day(3), "[-30 0 [{B-000001 30}]]"}, {60, day(3), "[10 0 []]"}, {95, day(3), "[20 25 []]"}, {95, day(10), "[20 0 []]"}} {
		// A bill of 100 takes 30 of credit and 20 of cash, and leaves 50 owing.
		w := &wallet.Wallet{Cash: 20 * unit}
		w.Grant(wallet.Grant{ID: 1, Amount: 30 * unit, ExpiresAt: day(10)})
		w.ChargeBill(1, price(100), day(2))
		w.ReturnBill(2, price(-c.back), paidFor(w, 100*unit, 1), c.now)
		same(t, fmt.Sprint(int64(c.back), " back"), []any{w.Cash, w.Credit(), unpaid(w.Debts)}, c.want)
	}
}

// unpaid lists debts, each with its bill or order.
func unpaid(debts []wallet.Debt) (list []string) {
	for _, d := range debts {
		of := d.Bill.String()
		if d.Order != 0 {
			of = d.Order.String()
		}
		list = append(list, "{"+of+" "+d.Amount.String()+"}")
	}
	return list
}
