package store_test

import (
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/notice"
	"meterbook/store"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
	"meterbook/store/system"
)

func TestACustomerSeesAndChangesNothingOfAnothers(t *testing.T) {
	EachPlain(t, "720", func(t *testing.T, s *Shop) {
		s.OK(s.Store.RegisterServer(s.Ctx, system.ServerConfig{Mail: true}))
		order, event := Buy(s, "acme", "plain", "small", 1), Work(s, "app", "", 5)
		Ingest(s, s.Event("app", "work", "", `{}`))
		s.Advance(At("04-03"))
		s.Customer("nosy", "USD", "5000")
		b, all, st := s.Bills("acme")[0], billing.Paging{}, s.Store
		record := Must(st.BillRecords(s.Ctx, b.ID, "app", "", all)).Items[0]
		ctx := store.As(s.Ctx, store.Actor{Name: "nosy@example.com", Account: "nosy"})
		s.Unchanged(func() {
			for name, err := range map[string]error{
				"Account":         Failure(st.Account(ctx, "acme")),
				"AccountStatus":   Failure(st.AccountStatus(ctx, "acme")),
				"Ledger":          Failure(st.Ledger(ctx, "acme", all)),
				"Grants":          Failure(st.Grants(ctx, "acme")),
				"Notices":         Failure(st.Notices(ctx, "acme", all)),
				"Bill":            Failure(st.Bill(ctx, b.ID)),
				"Bills":           Failure(st.Bills(ctx, "acme", bill.Filter{}, all)),
				"FullBills":       Failure(st.FullBills(ctx, "acme", bill.Filter{}, all)),
				"SumBills":        Failure(st.SumBills(ctx, "acme", bill.Filter{})),
				"BillsOfPeriod":   Failure(st.BillsOfPeriod(ctx, b.Summary)),
				"Spending":        Failure(st.Spending(ctx, "acme", time.Time{})),
				"BillRecords":     Failure(st.BillRecords(ctx, b.ID, "app", "", all)),
				"Record":          Failure(st.Record(ctx, record.Seq)),
				"Resource":        Failure(st.Resource(ctx, "app")),
				"ResourceHistory": Failure(st.ResourceHistory(ctx, "app")),
				"PlanChoices":     Failure(st.PlanChoices(ctx, "app")),
				"Subscription":    Failure(st.Subscription(ctx, "acme")),
				"Order":           Failure(st.Order(ctx, order.ID)),
				"Orders":          Failure(st.Orders(ctx, "acme", "", all)),
				"EditAccount":     Failure(st.EditAccount(ctx, "acme", func(a *billing.Account) { a.Name = "x" })),
				"TopUp":           Failure(st.TopUp(ctx, accounting.TopUp{Account: "acme", Amount: 1})),
				"PayOut":          Failure(st.PayOut(ctx, accounting.Payout{Account: "acme", Amount: 1})),
				"CreateResource":  Failure(st.CreateResource(ctx, accounting.NewResource{ID: "new", Account: "acme", Product: "plain"})),
				"ChangeResource":  Failure(st.ChangeResource(ctx, "app", "rented", nil)),
				"ReleaseResource": Failure(st.ReleaseResource(ctx, "app")),
				"Purchase":        Failure(st.Purchase(ctx, Purchase("acme", "plain", "small", 1))),
				"Renew":           Failure(st.Renew(ctx, accounting.Renewal{ID: "acme", Months: 1})),
				"RenewMany":       Failure(st.RenewMany(ctx, []accounting.Renewal{{ID: "acme", Months: 1}}, true, "")),
				"Change":          Failure(st.Change(ctx, accounting.Change{ID: "acme", Plan: "large"})),
				"Cancel":          Failure(st.Cancel(ctx, accounting.Cancellation{ID: "acme"})),
				"SetRenewal":      Failure(st.SetRenewal(ctx, "acme", "none", 0)),
				"Correct":         Failure(st.Correct(ctx, accounting.Correction{Bill: b.ID, Amount: Money("1"), Reason: "x"})),
				"VoidEvent":       st.VoidEvent(ctx, event.Source, event.ID, "x"),
			} {
				if billing.CodeOf(err) != billing.NotFound {
					t.Errorf("%s: want not found, got %v", name, err)
				}
			}
			s.OK(st.MarkRead(ctx, "acme", 1000))
		})
		s.Want("resources, subscriptions, orders, alerts, accounts, refusals and deliveries", []int{
			len(Must(st.Resources(ctx, accounting.ResourceFilter{Account: "acme"}, all)).Items),
			len(Must(st.Subscriptions(ctx, accounting.SubscriptionFilter{}, all)).Items),
			len(Must(st.Orders(ctx, "nosy", "acme", all)).Items),
			len(Must(st.Notices(ctx, "", all)).Items),
			len(Must(st.Accounts(ctx, accounting.AccountFilter{}, all)).Items),
			len(Must(st.RejectedEvents(ctx, "", all)).Items),
			len(Must(st.Deliveries(ctx, "", all)).Items),
		}, "[0 0 0 0 0 0 0]")
		for _, deed := range Must(st.Audit(ctx, system.AuditFilter{Account: "acme"}, all)).Items {
			s.Want("the account in the audit log", deed.Account, "nosy")
		}
	})
}

func TestACustomersIdempotencyKeysAreTheirOwn(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		s.Customer("other", "USD", "0")
		for _, id := range []billing.AccountID{"acme", "other"} {
			Must(s.Store.TopUp(store.As(s.Ctx, store.Actor{Account: id}), accounting.TopUp{Account: id, Amount: Money("1"), Pretend: true, Key: "1"}))
			s.WantBalance(id, "1")
		}
	})
}

func TestJobsServeEveryAccountWhoeverMovesTheClock(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		s.Customer("visitor", "USD", "0")
		Work(s, "app", "", 5)
		s.OK(s.Store.AdvanceClock(store.As(s.Ctx, store.Actor{Account: "visitor"}), Time(At("04-04")), s.Work))
		s.Want("notices", NoticeLog(s, "acme", notice.Suspended), "04-03 01:00 suspended")
	})
}
