package accounting_test

import (
	"regexp"
	"testing"

	"meterbook/billing"
	"meterbook/store"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func TestACustomerCannotTakeAnIDThatTheServiceWants(t *testing.T) {
	EachPlain(t, "5000", func(_ *testing.T, s *Shop) {
		s.Customer("b", "USD", "5000")
		customer, prod := store.As(s.Ctx, store.Actor{Account: "acme"}), accounting.NewResource{
			ID: "prod", Account: "acme", Product: "plain",
		}
		mine := Must(s.Store.CreateResource(customer, prod))
		s.Want("the id is generated", regexp.MustCompile(`^prod-[a-z2-7]{10}$`).MatchString(string(mine.ID)), "true")
		s.Want("the name", Must(s.Store.Resource(s.Ctx, mine.ID)).Name, "prod")

		s.Resource("prod", "b", "plain", "")
		Work(s, "prod", "", 7)
		s.Advance(At("04-02 02:00"))
		s.WantBalance("acme", "5000")
		s.WantBalance("b", "4993")

		s.WantRefusal(Failure(s.Store.CreateResource(customer, prod)), billing.AlreadyExists)
		Must(s.Store.ReleaseResource(customer, mine.ID))
		Must(s.Store.CreateResource(customer, prod)) // The name is free again, and the other account's id is no obstacle.

		order := Purchase("acme", "plain", "small", 1)
		order.ID, order.Key = "b", "one click"
		bought := Must(s.Store.Purchase(customer, order))
		s.Want("a second click", Must(s.Store.Purchase(customer, order)).After.ID, string(bought.After.ID))
		s.Want("the service's subscription", Buy(s, "b", "plain", "small", 1).Subscription, "b")
	})
}

func TestAnotherAccountsIDIsTaken(t *testing.T) {
	EachPlain(t, "5000", func(_ *testing.T, s *Shop) {
		s.Customer("b", "USD", "5000")
		Buy(s, "acme", "plain", "small", 1)
		for account, want := range map[billing.AccountID]billing.ReasonCode{"acme": "already_exists", "b": "id_taken"} {
			s.WantRefusal(Failure(s.Store.CreateResource(s.Ctx, accounting.NewResource{
				ID: "app", Account: account, Product: "plain",
			})), want)
			order := Purchase(account, "plain", "small", 1)
			order.ID = "acme"
			s.WantRefusal(Failure(s.Store.Purchase(s.Ctx, order)), want)
		}
		for round := range RaceRounds {
			id := billing.ResourceID(rune('w' + round))
			refused := AtOnce(2, func(i int) error {
				return Failure(s.Store.CreateResource(s.Ctx, accounting.NewResource{
					ID: id, Account: []billing.AccountID{"acme", "b"}[i], Product: "plain",
				}))
			})
			s.Want("refusals of two at once", len(refused), "1")
			s.WantRefusal(refused[0], billing.IDTaken)
		}
	})
}

func TestIDsFromFormat9StayWithTheirAccounts(t *testing.T) {
	EachFormat9(t, func(_ *testing.T, s *Shop) {
		app := Must(s.Store.Resource(store.As(s.Ctx, store.Actor{Account: "hourly"}), "app"))
		s.Want("its label", app.Label(), "app")
		s.WantRefusal(Failure(s.Store.CreateResource(s.Ctx, accounting.NewResource{
			ID: "app", Account: "early", Product: app.Product,
		})), billing.IDTaken)
		order := accounting.Purchase{ID: "keyed", Account: "early", Product: "seats", Plan: "team", Units: 1, Months: 1}
		s.WantRefusal(Failure(s.Store.Purchase(s.Ctx, order)), billing.IDTaken)
	})
}
