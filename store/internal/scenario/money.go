package scenario

import (
	"fmt"

	"meterbook/billing"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

func Cancel(s *Shop, id billing.SubscriptionID) subscription.Order {
	return Must(s.Store.Cancel(s.Ctx, accounting.Cancellation{ID: id})).Order
}

// Grant gives credit that expires at a time as for At, or else never.
func Grant(s *Shop, account billing.AccountID, amount, expires string) {
	t := accounting.TopUp{Account: account, Amount: Money(amount), Credit: true}
	if expires != "" {
		t.ExpiresAt = Time(At(expires))
	}
	Must(s.Store.TopUp(s.Ctx, t))
}

func WantMoney(s *Shop, account billing.AccountID, cash, credit string) {
	s.T.Helper()
	a := s.Account(account)
	s.Want("cash and credit", []string{a.Cash.String(), a.Credit.String()}, fmt.Sprint([]string{cash, credit}))
}

// Purchase asks for a month, under the account's own name.
func Purchase(account billing.AccountID, product billing.ProductID, plan billing.PlanID, units int64) accounting.Purchase {
	return accounting.Purchase{ID: billing.SubscriptionID(account), Account: account, Product: product, Plan: plan, Units: units, Months: 1}
}

func Buy(s *Shop, account billing.AccountID, product billing.ProductID, plan billing.PlanID, units int64) subscription.Order {
	return Must(s.Store.Purchase(s.Ctx, Purchase(account, product, plan, units))).Order
}

func Resize(s *Shop, id billing.SubscriptionID, units int64) subscription.Order {
	return Must(s.Store.Change(s.Ctx, accounting.Change{ID: id, Units: &units})).Order
}

func Renew(s *Shop, id billing.SubscriptionID) subscription.Order {
	return Must(s.Store.Renew(s.Ctx, accounting.Renewal{ID: id, Months: 1})).Order
}

func SetMode(s *Shop, id billing.SubscriptionID, mode subscription.Mode) {
	Must(s.Store.SetRenewal(s.Ctx, id, mode, 1))
}

func WantTerm(s *Shop, id billing.SubscriptionID, want string) {
	s.T.Helper()
	sub := Must(s.Store.Subscription(s.Ctx, id))
	s.Want("the subscription "+string(id), fmt.Sprint(sub.State, " ", Local(sub.ExpiresAt)), want)
}

func OrdersOf(s *Shop, account billing.AccountID) []subscription.Order {
	return Must(s.Store.Orders(s.Ctx, account, "", billing.Paging{})).Items
}
