package live_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/budget"
	"meterbook/billing/explore"
	"meterbook/billing/notice"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

// eachPrepaid runs a test on a monthly product that needs funds, at 0.01 for a unit of work and 24 a month for the
// plan rented. The account has 10.
func eachPrepaid(t *testing.T, test func(*testing.T, *Shop)) {
	t.Helper()
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Plain("cycle: day", "cycle: month", "units, price: 1}", "units, price: 0.01}",
			"payg: {", "payg: {needs_funds: true, ", "rented: {", "rented: {needs_funds: true, "), time.Time{}))
		s.Customer("acme", "USD", "10")
		s.Resource("app", "acme", "plain", "")
		test(t, s)
	})
}

func wantBlocks(s *Shop, want string) {
	s.T.Helper()
	s.Want("the blocks at "+Local(s.Now()), Must(s.Store.Resource(s.Ctx, "app")).Blocks.Causes(), want)
}

// announced runs the check, and describes the account's notices of live usage.
func announced(s *Shop) (all []string) {
	s.OK(s.Work(s.Ctx))
	for _, n := range s.Notices("acme") {
		if n.Kind != notice.Renewed {
			all = append(all, fmt.Sprintf("%s:%s%.0d", n.Kind, n.Facts.Cause, n.Facts.Percent))
		}
	}
	return all
}

func TestServiceStopsAtZeroAndResumesWithATopUp(t *testing.T) {
	eachPrepaid(t, func(_ *testing.T, s *Shop) {
		Work(s, "app", "", 999)
		wantBlocks(s, "[]")
		s.Want("the notices", announced(s), "[]")

		Work(s, "app", "", 1)
		wantBlocks(s, "[no_funds]")
		s.WantState("app", billing.Active)
		announced(s)
		s.Want("the notices", announced(s), "[blocked:no_funds]")

		Work(s, "app", "", 50)
		a := Must(s.Store.AccountUsage(s.Ctx, "acme", explore.Thorough)).Account
		s.Want("unbilled and available", []any{a.Unbilled, a.Available()}, "[10.5 -0.5]")
		s.TopUp("acme", "1")
		wantBlocks(s, "[]")
		s.Want("the notices", announced(s), "[blocked:no_funds unblocked:]")
	})
}

func TestACreditLimitAndAVoidMakeFundsAvailable(t *testing.T) {
	eachPrepaid(t, func(_ *testing.T, s *Shop) {
		wrong := Work(s, "app", "", 1500)
		Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.CreditLimit = Money("5") }))
		wantBlocks(s, "[no_funds]")
		Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.CreditLimit = Money("5.01") }))
		wantBlocks(s, "[]")
		Work(s, "app", "", 1)
		wantBlocks(s, "[no_funds]")
		s.OK(s.Store.VoidEvent(s.Ctx, wrong.Source, wrong.ID, "a mistake"))
		wantBlocks(s, "[]")
	})
}

func TestTimeAloneUsesUpTheFundsAndIsAnnouncedThen(t *testing.T) {
	eachPrepaid(t, func(_ *testing.T, s *Shop) {
		s.OK(ChangeTo(s, "app", "rented", "{}"))
		s.Advance(At("04-20"))
		// At 0.80 a day, 9.995 has been used after 12 days, 11 hours and 51 minutes, and rounds to 10.
		blocked := s.Notices("acme", notice.Blocked)
		s.Want("the number of notices", len(blocked), "1")
		s.Want("its time", Local(blocked[0].At), "04-13 11:51")
	})
}

func TestAQuotaBlocksUntilTheMonthEnds(t *testing.T) {
	EachMail(t, Mail(), "04-10", "free", func(_ *testing.T, s *Shop) {
		s.Resource("other", "acme", "mail", "free")
		SendMail(s, "other", "", 2400)
		s.Advance(At("04-12"))
		SendMail(s, "app", "", 599)
		wantBlocks(s, "[]")
		s.Want("the notices", announced(s), "[quota_reached:80]")
		SendMail(s, "app", "", 1)
		wantBlocks(s, "[over_quota]")
		g := Must(s.Store.ResourceUsage(s.Ctx, "app"))[0]
		s.Want("the quota", []any{g.Meter, g.Used, g.Limit, Local(g.Span.End)}, "[emails 3000 3000 05-01 00:00]")

		s.OK(ChangeTo(s, "app", "payg", "{}"))
		wantBlocks(s, "[]")
		s.OK(ChangeTo(s, "app", "free", "{}"))
		wantBlocks(s, "[over_quota]")
		s.Advance(At("05-01 00:01"))
		wantBlocks(s, "[]")
		s.Want("the notices", announced(s), "[quota_reached:80 quota_reached:100 blocked:over_quota unblocked:]")
		s.Want("when it was unblocked", Local(s.Notices("acme", notice.Unblocked)[0].At), "05-01 00:00")
	})
}

func TestIncludedUsageSendsNoticesAndBlocksNothing(t *testing.T) {
	EachMail(t, Mail(), "04-16", "pro", func(_ *testing.T, s *Shop) {
		SendMail(s, "app", "", 31_200)
		g := Must(s.Store.ResourceUsage(s.Ctx, "app"))[0]
		s.Want("what is included", []any{g.Charge, g.Used, g.Limit, Local(g.Span.End)}, "[emails 31200 50000 05-16 00:00]")
		s.Advance(At("05-02"))
		SendMail(s, "app", "", 8800)
		announced(s)
		SendMail(s, "app", "", 10_001)
		s.Want("the notices", announced(s), "[included_reached:80 included_reached:100]")
		wantBlocks(s, "[]")
		s.Want("unbilled", Must(s.Store.AccountUsage(s.Ctx, "acme", explore.Quick)).Total(), "0.9")
	})
}

func TestABudgetCountsUnbilledUsageAndCanStopService(t *testing.T) {
	eachPrepaid(t, func(_ *testing.T, s *Shop) {
		s.OK(s.Store.SetBudget(s.Ctx, "acme", budget.Budget{Amount: Money("4"), Percents: []int64{50}}))
		Work(s, "app", "", 400)
		s.Want("spent", Must(s.Store.Budgets(s.Ctx, "acme"))[0].Spent, "4")
		wantBlocks(s, "[]")
		s.OK(s.Store.SetBudget(s.Ctx, "acme", budget.Budget{Amount: Money("4"), Percents: []int64{50}, Stop: true}))
		wantBlocks(s, "[over_budget]")
		s.Advance(At("05-02"))
		wantBlocks(s, "[]")
		s.Want("the notices", announced(s), "[budget_reached:50 blocked:over_budget unblocked:]")
	})
}

func TestAThresholdCountsUnbilledUsageAndWarnsOnce(t *testing.T) {
	eachPrepaid(t, func(_ *testing.T, s *Shop) {
		Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.Threshold = Money("5") }))
		Work(s, "app", "", 700)
		s.Want("the notices", announced(s), "[balance_threshold:]")
		s.TopUp("acme", "1")
		s.Want("after too small a top-up", announced(s), "[balance_threshold:]")
		s.TopUp("acme", "1")
		Work(s, "app", "", 1)
		s.Want("after falling below it again", announced(s), "[balance_threshold: balance_threshold:]")
	})
}

func TestEventsFromBeforeACrashAreAnnouncedAfterIt(t *testing.T) {
	eachPrepaid(t, func(t *testing.T, s *Shop) {
		announced(s)
		Work(s, "app", "", 1000)
		restarted := Open(t, s.Location, At("04-01"))
		s.Want("the notices", announced(restarted), "[blocked:no_funds]")
		s.Want("after the first server's own check", announced(s), "[blocked:no_funds]")
		listed := Must(s.Store.Resources(s.Ctx, accounting.ResourceFilter{}, billing.Paging{})).Items
		s.Want("the blocks in a list", listed[0].Blocks.Causes(), "[no_funds]")
	})
}
