package wallet_test

import (
	"flag"
	"os"
	"testing"
	"time"

	"pgregory.net/rapid"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// TestMain fixes the seed, so that every run tries the same cases. Flags override it.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "1000"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// ledger adds up a wallet's postings.
type ledger struct {
	wallet.Wallet
	totals  wallet.Postings
	now     time.Time
	periods []*period
	bills   billing.BillID
}

type period struct {
	bills  []billing.BillID
	billed money.Amount
}

func amount(t *rapid.T) money.Amount { return money.Amount(rapid.Int64Range(1, 100).Draw(t, "amount")) }

func (l *ledger) post(t *rapid.T, p wallet.Postings) {
	if sum := p.Cash + p.Credit + p.Bank + p.Promotions + p.Revenue + p.Tax; sum != 0 {
		t.Fatalf("%+v adds up to %s", p, sum)
	}
	l.totals.Cash, l.totals.Credit, l.totals.Bank = l.totals.Cash+p.Cash, l.totals.Credit+p.Credit, l.totals.Bank+p.Bank
}

func (l *ledger) topUp(t *rapid.T) { l.post(t, l.Transfer(amount(t))) }

func (l *ledger) payOut(t *rapid.T) { l.post(t, l.Transfer(-min(amount(t), max(l.Cash, 0)))) }

func (l *ledger) grant(t *rapid.T) {
	expiry := rapid.SampledFrom([]time.Time{{}, l.now.AddDate(0, 0, 1), l.now.AddDate(0, 0, 3)}).Draw(t, "expiry")
	l.post(t, l.Grant(wallet.Grant{ID: billing.GrantID(len(l.Grants) + 1), Amount: amount(t), ExpiresAt: expiry}))
}

func (l *ledger) nextDay(t *rapid.T) {
	l.now = l.now.AddDate(0, 0, 1)
	l.post(t, l.Expire(l.now))
}

func (l *ledger) order(t *rapid.T) {
	total := amount(t)
	if _, _, short := l.Split(total); short == 0 {
		l.post(t, l.ChargeOrder(wallet.Price{Total: total, Tax: total / 10}))
	}
}

func (l *ledger) bill(t *rapid.T) {
	l.bills++
	p := &period{bills: []billing.BillID{l.bills}, billed: amount(t)}
	l.periods = append(l.periods, p)
	end := l.now.AddDate(0, 0, -rapid.IntRange(0, 2).Draw(t, "days late"))
	l.post(t, l.ChargeBill(l.bills, wallet.Price{Total: p.billed, Tax: p.billed / 10}, end))
}

func (l *ledger) adjust(t *rapid.T) {
	if len(l.periods) > 0 {
		l.giveBack(t, rapid.SampledFrom(l.periods).Draw(t, "period"), amount(t))
	}
}

func (l *ledger) giveBack(t *rapid.T, p *period, back money.Amount) {
	l.bills, back = l.bills+1, min(back, p.billed)
	l.post(t, l.ReturnBill(l.bills, wallet.Price{Total: -back, Tax: -back / 10}, paidFor(&l.Wallet, p.billed, p.bills...), l.now))
	p.bills, p.billed = append(p.bills, l.bills), p.billed-back
}

func (l *ledger) check(t *rapid.T) {
	var owed money.Amount
	for _, d := range l.Debts {
		owed += d.Amount
	}
	switch {
	case l.Cash != l.totals.Cash || l.Credit() != l.totals.Credit:
		t.Fatalf("the wallet has %s and %s, but the ledger %+v", l.Cash, l.Credit(), l.totals)
	case l.Cash > -l.totals.Bank:
		t.Fatalf("%s of cash came from %s paid in", l.Cash, -l.totals.Bank)
	case owed != max(0, -l.Cash) || owed > 0 && l.Credit() > 0:
		t.Fatalf("%s is unpaid beside %s of cash and %s of credit", owed, l.Cash, l.Credit())
	}
	for _, g := range l.Grants {
		if g.Remaining < 0 || g.Lapsed < 0 || g.Remaining+g.Lapsed > g.Amount {
			t.Fatalf("a grant became %+v", g)
		}
	}
}

func TestPostingsBalanceAndCreditNeverBecomesCash(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		l := &ledger{now: day(1)}
		t.Repeat(map[string]func(*rapid.T){
			"top up": l.topUp, "pay out": l.payOut, "grant": l.grant, "next day": l.nextDay,
			"order": l.order, "bill": l.bill, "adjust": l.adjust, "": l.check,
		})
		// Undoing every bill is the best chance to get credit out as cash.
		for _, p := range l.periods {
			l.giveBack(t, p, p.billed)
			l.check(t)
		}
	})
}
