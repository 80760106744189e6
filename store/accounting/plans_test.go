package accounting_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func TestARefusedPlanChangeListsEveryReasonUntilTheLimitsAreRaised(t *testing.T) {
	Each(t, At("04-01"), func(_ *testing.T, s *Shop) {
		s.Publish("azure-scheduler")
		for _, id := range []billing.AccountID{"acme", "other"} {
			s.Customer(id, "USD", "100")
			s.Resource(billing.ResourceID(id+"-free"), id, "azure-scheduler", "free")
			s.Resource(billing.ResourceID(id), id, "azure-scheduler", "standard")
			s.OK(ChangeTo(s, billing.ResourceID(id), "", `{"jobs": 6, "runs_per_hour": 60, "outbound_auth": true}`))
		}
		four := []billing.ReasonCode{billing.OverLimit, billing.OverLimit, billing.NotInPlan, billing.MaxResources}
		s.Unchanged(func() {
			s.WantRefusal(ChangeTo(s, "acme", "free", ""), four...)
			s.WantRefusal(ChangeTo(s, "acme", "", `{"jobs": 51}`), billing.OverLimit)
		})
		Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) {
			for name, value := range map[string]int64{
				"jobs": 6, "runs_per_hour": 60, "outbound_auth": 1, billing.MaxResourcesLimit: 2,
			} {
				a.Raised = append(a.Raised, billing.RaisedLimit{
					Product: "azure-scheduler", Plan: "free", Name: name, Value: exact.Int(value),
				})
			}
		}))
		s.OK(ChangeTo(s, "acme", "free", ""))
		s.WantRefusal(ChangeTo(s, "acme", "", `{"jobs": 7}`), billing.OverLimit)
		s.WantRefusal(ChangeTo(s, "other", "free", ""), four...)
	})
}

func TestMaxResourcesHoldsAgainstRequestsAtOnce(t *testing.T) {
	Each(t, At("04-01"), func(_ *testing.T, s *Shop) {
		s.Publish("azure-scheduler")
		for round := range RaceRounds {
			id := billing.AccountID(fmt.Sprint("acme", round))
			s.Customer(id, "USD", "0")
			s.Want("refusals", len(AtOnce(10, func(i int) error {
				n := accounting.NewResource{
					ID: billing.ResourceID(fmt.Sprint("free ", round, i)), Account: id, Product: "azure-scheduler", Plan: "free",
				}
				return Failure(s.Store.CreateResource(s.Ctx, n))
			})), "9")
		}
	})
}

func TestASubscriptionTakesItsResourcesAlongWithinTheNewLimits(t *testing.T) {
	EachPlain(t, "1440", func(_ *testing.T, s *Shop) {
		plans := func() (all []billing.PlanID) {
			for _, r := range Must(s.Store.Resources(s.Ctx, accounting.ResourceFilter{Account: "acme"}, billing.Paging{})).Items {
				all = append(all, r.Plan)
			}
			return all
		}
		move := func(plan billing.PlanID) error {
			return Failure(s.Store.Change(s.Ctx, accounting.Change{ID: "acme", Plan: plan}))
		}
		Buy(s, "acme", "plain", "large", 1)
		s.Resource("quiet", "acme", "plain", "large")
		s.Resource("busy", "acme", "plain", "large")
		s.OK(ChangeTo(s, "busy", "", `{"users": 6}`))
		s.Unchanged(func() { s.WantRefusal(move("small"), billing.OverLimit) })
		s.OK(ChangeTo(s, "busy", "", `{"users": 5}`))
		s.OK(move("small"))
		s.Want("plans", plans(), "[payg small small]")
		s.WantBalance("acme", "720")

		second := Purchase("acme", "plain", "small", 1)
		second.ID = "second"
		Must(s.Store.Purchase(s.Ctx, second))
		s.TopUp("acme", "720")
		s.OK(move("large"))
		s.Want("with another subscription to stay on", plans(), "[payg small small]")
		s.OK(ChangeTo(s, "busy", "payg", ""))
		s.WantBalance("acme", "0")
	})
}

func TestEveryRefusalChangesNothing(t *testing.T) {
	EachPlain(t, "1000", func(t *testing.T, s *Shop) {
		s.Publish("maxcompute-cn", "flink")
		Buy(s, "acme", "plain", "small", 1)
		create := func(n accounting.NewResource) error {
			n.Account = "acme"
			return Failure(s.Store.CreateResource(s.Ctx, n))
		}
		order := func(product billing.ProductID, plan billing.PlanID, months int) error {
			return Failure(s.Store.Purchase(s.Ctx, accounting.Purchase{
				ID: "new", Account: "acme", Product: product, Plan: plan, Units: 10, Months: months,
			}))
		}
		topUp := func(t accounting.TopUp) error { t.Account = "acme"; return Failure(s.Store.TopUp(s.Ctx, t)) }
		s.Unchanged(func() {
			s.WantRefusal(create(accounting.NewResource{ID: "app", Product: "plain"}), billing.AlreadyExists)
			s.WantRefusal(create(accounting.NewResource{ID: "new", Product: "maxcompute-cn"}), billing.OtherCurrency)
			s.WantRefusal(create(accounting.NewResource{
				ID: "new", Product: "flink", Region: "zhangjiakou",
			}), billing.RegionClosed)
			s.WantRefusal(create(accounting.NewResource{
				ID: "new", Product: "plain", Plan: "small", Region: "west",
			}), billing.NeedsSubscription)
			s.WantRefusal(ChangeTo(s, "app", "large", `{"users": 51}`), billing.NeedsSubscription, billing.OverLimit)
			s.WantRefusal(order("plain", "small", 1), billing.BalanceShort)
			s.WantRefusal(order("plain", "small", 2), billing.TermNotOffered)
			s.WantRefusal(order("plain", "payg", 1), billing.NotPrepaid)
			s.WantRefusal(order("maxcompute-cn", "reserved", 1), billing.OtherCurrency)
			s.WantRefusal(Failure(s.Store.Purchase(s.Ctx, Purchase("acme", "plain", "small", 1))), billing.AlreadyExists)
			s.WantRefusal(Failure(s.Store.Change(s.Ctx, accounting.Change{ID: "acme"})), billing.NoChange)
			s.WantRefusal(Failure(s.Store.Change(s.Ctx, accounting.Change{ID: "acme", Plan: "large"})),
				billing.BalanceShort)
			s.WantRefusal(topUp(accounting.TopUp{Amount: Money("1000000000000"), Credit: true}), billing.OverBalanceLimit)
			s.WantRefusal(s.Store.SkipClock(s.Ctx, Time(At("03-31"))), billing.ClockBackwards)
			for i, err := range []error{
				topUp(accounting.TopUp{Amount: Money("-1")}),
				topUp(accounting.TopUp{Amount: Money("1"), ExpiresAt: Time(At("05-01"))}),
				topUp(accounting.TopUp{Amount: Money("1"), Credit: true, ExpiresAt: s.Now()}),
				create(accounting.NewResource{ID: "new", Product: "unheard-of"}),
				ChangeTo(s, "app", "", `{"usres": 1}`),
				Failure(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.Terms.Discount = exact.Int(101) })),
			} {
				if billing.CodeOf(err) != billing.Invalid {
					t.Errorf("bad input %d: got %v", i, err)
				}
			}
		})
	})
}

func TestAClosedPlanKeepsItsCustomersAndTakesNoMore(t *testing.T) {
	EachPlain(t, "10000", func(_ *testing.T, s *Shop) {
		Buy(s, "acme", "plain", "small", 1)
		s.Resource("desk", "acme", "plain", "small")
		Must(s.Store.Publish(s.Ctx, Plain("small: {", "small: {closed: true, "), time.Time{}))
		s.Advance(At("04-02"))
		second := Purchase("acme", "plain", "small", 1)
		second.ID = "second"
		s.WantRefusal(Failure(s.Store.Purchase(s.Ctx, second)), billing.PlanClosed)
		s.WantRefusal(ChangeTo(s, "app", "small", ""), billing.PlanClosed)
		s.OK(ChangeTo(s, "desk", "", `{"users": 5}`))
		s.Want("growing", Resize(s, "acme", 2).Amount, "696")
		s.Want("renewing", Renew(s, "acme").Amount, "1440")
	})
}
