package verify

import (
	"cmp"
	"maps"
	"slices"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/store/internal/ledger"
	"meterbook/store/internal/payments"
	"meterbook/store/internal/subscriptions"
)

// verifyMoney adds up the ledger, and matches it with the bills, the orders and the balance.
func (v *verifier) verifyMoney() error {
	ordered, err := v.orderPrices()
	if err != nil {
		return err
	}
	var sum wallet.Postings
	var unbilled money.Amount
	var paid exact.Number
	var takers []wallet.Entry
	if err := ledger.EachEntry(v.Tx, v.accountID, func(e wallet.Entry) error {
		v.result.Entries++
		sum.Cash += e.Cash
		sum.Credit += e.Credit
		paid = paid.Add(e.TowardInvoices().Number())
		if e.Kind.TakesBack() {
			takers = append(takers, e)
		} else if e.Kind == wallet.WriteOff {
			v.verifyWriteOff(e)
		}
		unbilled = wallet.Unbilled(unbilled, e, sum.Cash)
		if e.Sum() != 0 || e.Balance != sum.Amount() {
			v.mismatch("entry %d: its sides add up to %s, and it shows a balance of %s where the ledger has %s",
				e.ID, e.Sum(), e.Balance, sum.Amount())
		}
		want := v.billed[e.Bill]
		if e.Order != 0 {
			want = ordered[e.Order]
		}
		if got := (wallet.Price{Total: e.Revenue + e.Tax, Tax: e.Tax}); got != want && e.Kind != wallet.Rounding {
			v.mismatch("entry %d takes %s with %s tax, but its bill or order is for %s with %s",
				e.ID, got.Total, got.Tax, want.Total, want.Tax)
		}
		delete(v.billed, e.Bill)
		delete(ordered, e.Order)
		return nil
	}); err != nil {
		return err
	}
	reportUnposted(v, v.billed)
	reportUnposted(v, ordered)
	return cmp.Or(v.verifyWallet(sum, unbilled), v.verifyPayments(), v.verifyReceivables(paid),
		v.verifyReversals(takers))
}

func reportUnposted[ID billing.BillID | billing.OrderID](v *verifier, prices map[ID]wallet.Price) {
	for _, id := range slices.Sorted(maps.Keys(prices)) {
		if prices[id] != (wallet.Price{}) {
			v.mismatch("%v is for %s, but has no entry in the ledger", id, prices[id].Total)
		}
	}
}

func (v *verifier) orderPrices() (map[billing.OrderID]wallet.Price, error) {
	prices := map[billing.OrderID]wallet.Price{}
	read := func(p billing.Paging) (billing.Page[subscription.Order], error) {
		return subscriptions.Orders(v.Tx, v.accountID, "", p)
	}
	for o, err := range billing.AllItems(billing.Paging{}, read) {
		if err == nil && o.Kind == subscription.Correction {
			err = v.verifyOrderCorrection(o)
		}
		if err != nil {
			return nil, err
		}
		prices[o.ID] = wallet.Price{Total: o.Amount, Tax: o.Tax}
		v.addRevenue(o.Product, o.At, prices[o.ID])
	}
	return prices, nil
}

func (v *verifier) verifyWallet(sum wallet.Postings, unbilled money.Amount) error {
	a := v.account
	w, errWallet := ledger.LoadWallet(v.Tx, a.Account)
	debts, errDebts := ledger.Debts(v.Tx, v.accountID) // A wallet that owes nothing does not read them.
	if err := cmp.Or(errWallet, errDebts); err != nil {
		return err
	}
	if a.Cash != sum.Cash || a.Credit != sum.Credit || w.Credit() != sum.Credit {
		v.mismatch("it shows %s cash and %s credit, with %s in grants, but the ledger has %s and %s",
			a.Cash, a.Credit, w.Credit(), sum.Cash, sum.Credit)
	}
	var unpaid money.Amount
	for _, d := range debts {
		unpaid += d.Amount
	}
	if debt := max(-sum.Cash, 0); unpaid > debt || unpaid < debt-unbilled {
		v.mismatch("its bills show %s unpaid, but the ledger's cash is %s", unpaid, sum.Cash)
	}
	return nil
}

// verifyPayments matches each payment with the entries that it has made.
func (v *verifier) verifyPayments() error {
	nets, err := payments.NetAmounts(v.Tx, v.accountID)
	for _, n := range nets {
		if n.Stated != n.Posted {
			v.mismatch("%s has brought in %s, but the ledger has %s for it", n.ID, n.Stated, n.Posted)
		}
	}
	return err
}
