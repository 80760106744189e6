package wallet_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/wallet"
)

// withExpiredCredit has 100 in cash on 30 April. Grants of 5 and 50 ran out on the 7th and the 16th.
func withExpiredCredit() *wallet.Wallet {
	w := &wallet.Wallet{Cash: 100 * unit}
	w.Grant(wallet.Grant{ID: 1, Amount: 5 * unit, GrantedAt: day(1), ExpiresAt: day(7)})
	w.Grant(wallet.Grant{ID: 2, Amount: 50 * unit, GrantedAt: day(1), ExpiresAt: day(16)})
	w.Expire(day(30))
	return w
}

var endOfApril = wallet.BillTimes{PeriodEnd: day(30), DueAt: day(30), Now: day(30)}

func accrued(first, second money.Amount) map[billing.GrantID]money.Amount {
	return map[billing.GrantID]money.Amount{1: first * unit, 2: second * unit}
}

func TestExpiredGrantsTogetherPayNoMoreThanHadAccrued(t *testing.T) {
	for _, c := range []struct {
		first, second money.Amount
		cash          string
	}{{0, 0, "40"}, {3, 3, "43"}, {12, 30, "70"}, {0, 58, "90"}, {60, 60, "95"}} {
		w := withExpiredCredit()
		w.PayBill(1, price(60), endOfApril, wallet.Paid{Accrued: accrued(c.first, c.second)})
		same(t, "the cash after a bill of 60", w.Cash, c.cash)
	}
}

func TestARefundOfUsageThatExpiredCreditPaidIsNotCash(t *testing.T) {
	w := withExpiredCredit()
	w.PayBill(1, price(60), endOfApril, wallet.Paid{Accrued: accrued(0, 30)})
	paid := paidFor(w, 60*unit, 1)
	paid.Accrued = accrued(0, 10)
	p := w.ReturnBill(2, price(-25), paid, day(30))
	same(t, "to cash and to expired credit", []money.Amount{p.Cash, p.Promotions}, "[5 20]")
}

func TestAnOrderUsesTheCreditThatWasValidWhenItFellDue(t *testing.T) {
	for due, want := range map[int]string{6: "45", 7: "40", 15: "40", 16: "-10"} {
		w := withExpiredCredit()
		cash, _, short := w.SplitAt(110*unit, day(due))
		same(t, "what would be left", w.Cash-cash, want)
		if short == 0 {
			same(t, "the postings' sum", w.PayOrder(0, price(110), day(due)).Sum(), "0")
			same(t, "the cash", w.Cash, want)
		}
	}
}
