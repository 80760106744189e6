package scenario

import (
	"fmt"

	"meterbook/billing"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

// Grant gives credit that expires at a time as for At, or else never.
func Grant(s *Shop, account billing.AccountID, amount, expires string) {
	t := accounting.TopUp{Account: account, Amount: Money(amount), Credit: true}
	if expires != "" {
		t.ExpiresAt = Time(At(expires))
	}
	Must(s.Store.TopUp(s.Ctx, t))
}

// WantMoney checks an account's cash and its credit.
func WantMoney(s *Shop, account billing.AccountID, cash, credit string) {
	s.T.Helper()
	a := s.Account(account)
	s.Want("cash and credit", []string{a.Cash.String(), a.Credit.String()}, fmt.Sprint([]string{cash, credit}))
}

// LinesOf returns the lines of one of an account's bills, each as charge=amount.
func LinesOf(s *Shop, account billing.AccountID, index int) (lines []string) {
	for _, line := range s.Bills(account)[index].Lines() {
		lines = append(lines, fmt.Sprint(line.Charge, "=", line.Amount))
	}
	return lines
}
