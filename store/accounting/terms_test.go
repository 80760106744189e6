package accounting_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	"meterbook/store"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

const saasBook = `product: saas
name: SaaS
currency: USD
timezone: Asia/Shanghai
cycle: month
attributes: {members: {default: 0}}
plans:
  free: {limits: {members: 2}, max_resources: 2}
  pro: {limits: {members: 5}, prepaid: {monthly: 20, terms: {12: 200}, maximum: 1, trial: 14d}}
  scale: {prepaid: {monthly: 90, maximum: 1}}
  team: {prepaid: {unit: seat, monthly: 12, terms: {12: 120}, covers: members}}
  sites: {prepaid: {unit: site, monthly: 5, covers: resources}}
  deal: {private: true, prepaid: {unit: seat, monthly: 7}}
  metered: {private: true}
renewal: {months: [1, 12], attempts: [-3], reminders: [-2], release_after: 30d, prorate: term, fall_back: free}
`

// saas is an account acme with 1,000 dollars and a resource app on the free plan, from 1 April.
type saas struct{ *Shop }

func eachSaaS(t *testing.T, test func(saas)) {
	Each(t, At("04-01"), func(_ *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(saasBook))), time.Time{}))
		s.Customer("acme", "USD", "1000")
		s.Resource("app", "acme", "saas", "")
		test(saas{s})
	})
}

func saasPurchase(id billing.SubscriptionID, plan billing.PlanID, units int64, moving ...billing.ResourceID) accounting.Purchase {
	return accounting.Purchase{ID: id, Account: "acme", Product: "saas", Plan: plan, Units: units, Months: 1, Resources: &moving}
}

func (s saas) buy(id billing.SubscriptionID, plan billing.PlanID, units int64, moving ...billing.ResourceID) {
	Must(s.Store.Purchase(s.Ctx, saasPurchase(id, plan, units, moving...)))
}

func (s saas) members(id billing.ResourceID, n int) error {
	return ChangeTo(s.Shop, id, "", fmt.Sprintf(`{"members": %d}`, n))
}

func (s saas) schedule(id billing.SubscriptionID, plan billing.PlanID, units int64) error {
	return Failure(s.Store.EditRenewal(s.Ctx, accounting.RenewalEdit{ID: id, Next: &subscription.Selection{Plan: plan, Units: units}}))
}

// wantResource checks a resource's plan, state and units.
func (s saas) wantResource(id billing.ResourceID, want string) {
	s.T.Helper()
	r := Must(s.Store.Resource(s.Ctx, id))
	s.Want(string(id), fmt.Sprint(r.Plan, " ", r.State(), " ", r.Units), want)
}

func (s saas) lastNotice(kind notice.Kind) notice.Facts {
	all := s.Notices("acme", kind)
	return all[len(all)-1].Facts
}

func TestATrialEndsInAnAutomaticRenewalAndIsGivenOnce(t *testing.T) {
	eachSaaS(t, func(s saas) {
		trial := saasPurchase("s", "pro", 1, "app")
		trial.Trial, trial.Auto, trial.Months = true, true, 12
		s.Want("the trial", Must(s.Store.Purchase(s.Ctx, trial)).Order.Amount, "0")
		s.wantResource("app", "pro active 1")
		s.Want("recurring revenue", Must(s.Store.RevenueSummary(s.Ctx, s.Now()))[0].Recurring, "0")
		s.Advance(At("04-15"))
		s.WantBalance("acme", "800")
		s.Want("the expiry", Must(s.Store.Subscription(s.Ctx, "s")).ExpiresAt.Equal(Time("2027-04-15T00:00:00+08:00")), "true")
		s.Want("recurring revenue", Must(s.Store.RevenueSummary(s.Ctx, s.Now()))[0].Recurring, "50/3")

		Cancel(s.Shop, "s")
		s.Advance(At("06-01"))
		WantTerm(s.Shop, "s", "released 04-15 00:00")
		trial.ID = "again"
		s.WantRefusal(Failure(s.Store.Purchase(s.Ctx, trial)), billing.TrialUsed)
	})
}

func TestOnlyOneOfSeveralTrialsAtOnceStarts(t *testing.T) {
	eachSaaS(t, func(s saas) {
		refusals := AtOnce(4, func(i int) error {
			trial := saasPurchase(billing.SubscriptionID(fmt.Sprint("s", i)), "pro", 1)
			trial.Trial = true
			return Failure(s.Store.Purchase(s.Ctx, trial))
		})
		s.Want("refused", len(refusals), "3")
		for _, err := range refusals {
			s.WantRefusal(err, billing.TrialUsed)
		}
	})
}

func TestAtExpiryResourcesFallBackIfTheyFitAndReturnOnRenewal(t *testing.T) {
	eachSaaS(t, func(s saas) {
		s.buy("s", "pro", 1, "app")
		for _, id := range []billing.ResourceID{"large", "second", "third"} {
			s.Resource(id, "acme", "saas", "pro")
		}
		s.OK(s.members("large", 3))
		s.Advance(At("05-01"))
		s.wantResource("app", "free active 0")
		s.wantResource("large", "pro suspended 0")
		s.wantResource("second", "free active 0")
		s.wantResource("third", "pro suspended 0") // The free plan takes two.
		for _, kind := range []notice.Kind{notice.ExpiryReminder, notice.Expired} {
			facts := s.lastNotice(kind)
			s.Want(string(kind), []any{facts.FallingBack, facts.Plan, facts.NoImpact}, "[2 free false]")
		}
		s.Want("suspended", s.lastNotice(notice.Suspended).Resources, "[large third]")

		Renew(s.Shop, "s")
		for _, id := range []billing.ResourceID{"app", "large", "second", "third"} {
			s.wantResource(id, "pro active 1")
		}
	})
}

func TestARenewalLeavesANewResourceWithTheIDOfOneThatFellBack(t *testing.T) {
	eachSaaS(t, func(s saas) {
		s.buy("s", "pro", 1, "app")
		s.Advance(At("05-01"))
		Must(s.Store.ReleaseResource(s.Ctx, "app"))
		again := accounting.NewResource{ID: "app", Account: "acme", Product: "saas", ReuseID: true, Reason: "needed"}
		Must(s.Store.CreateResource(s.Ctx, again))
		Renew(s.Shop, "s")
		s.wantResource("app", "free active 0")
	})
}

func TestAPurchaseMovesAllItsResourcesOrNone(t *testing.T) {
	eachSaaS(t, func(s saas) {
		s.Resource("second", "acme", "saas", "")
		s.Customer("other", "USD", "0")
		s.Resource("theirs", "other", "saas", "")
		s.Unchanged(func() {
			s.WantRefusal(Failure(s.Store.Purchase(s.Ctx, saasPurchase("s", "sites", 1, "app", "second"))), billing.NotEnoughUnits)
			s.WantRefusal(Failure(s.Store.Purchase(s.Ctx, saasPurchase("s", "sites", 201, "app"))), billing.BalanceShort)
			s.Want("another's resource", billing.FieldOf(Failure(s.Store.Purchase(s.Ctx, saasPurchase("s", "sites", 2, "app", "theirs")))), "resources")
		})
		s.buy("s", "sites", 2, "app", "second", "app")
		s.wantResource("second", "sites active 2")
		third := accounting.NewResource{ID: "third", Account: "acme", Product: "saas", Plan: "sites"}
		s.WantRefusal(Failure(s.Store.CreateResource(s.Ctx, third)), billing.NotEnoughUnits)
		Must(s.Store.ReleaseResource(s.Ctx, "app"))
		Must(s.Store.CreateResource(s.Ctx, third))
	})
}

func TestSeatsBind(t *testing.T) {
	eachSaaS(t, func(s saas) {
		s.buy("s", "team", 5, "app")
		s.Resource("second", "acme", "saas", "team")
		s.OK(s.members("app", 3))
		s.OK(s.members("second", 2))
		s.WantRefusal(s.members("second", 3), billing.NotEnoughUnits)
		s.WantRefusal(Failure(s.Store.Change(s.Ctx, accounting.Change{ID: "s", Units: new(int64(4))})), billing.NotEnoughUnits)
		s.WantRefusal(s.schedule("s", "", 4), billing.NotEnoughUnits)
		s.WantRefusal(Failure(s.Store.Change(s.Ctx, accounting.Change{ID: "s", Plan: "sites", Units: new(int64(1))})), billing.NotEnoughUnits)
		Resize(s.Shop, "s", 6)
		s.OK(s.members("second", 3))
		s.wantResource("app", "team active 6")
	})
}

func TestSeatsThatExpireStopCoveringEvenIfOthersRunOn(t *testing.T) {
	eachSaaS(t, func(s saas) {
		yearly := saasPurchase("year", "team", 3, "app")
		yearly.Months = 12
		Must(s.Store.Purchase(s.Ctx, yearly))
		s.buy("month", "team", 10)
		s.Resource("second", "acme", "saas", "team")
		s.OK(s.members("app", 3))
		s.OK(s.members("second", 10))
		s.WantRefusal(Failure(s.Store.Change(s.Ctx, accounting.Change{ID: "month", Plan: "scale"})), billing.NotEnoughUnits)

		s.Advance(At("05-01"))
		s.wantResource("app", "team active 3")
		s.wantResource("second", "team suspended 3")
		s.Want("the reminder says that nothing stops", s.lastNotice(notice.ExpiryReminder).NoImpact, "false")
		s.Want("the subscription to renew", s.lastNotice(notice.Suspended).Subscription, "month")
		s.OK(s.members("second", 2))
		s.wantResource("second", "team suspended 3")
		s.OK(s.members("app", 1))
		s.wantResource("second", "team active 3")
	})
}

func TestANewBookThatMakesSeatsBindSuspendsNobody(t *testing.T) {
	eachSaaS(t, func(s saas) {
		s.buy("s", "deal", 2, "app")
		s.OK(s.members("app", 9))
		SetMode(s.Shop, "s", subscription.Auto)
		Must(s.Store.Publish(s.Ctx, Must(book.Load([]byte(strings.Replace(saasBook, "monthly: 7", "monthly: 7, covers: members", 1)))), time.Time{}))
		s.Advance(At("05-02"))
		s.OK(s.members("app", 8))
		s.WantRefusal(s.members("app", 9), billing.NotEnoughUnits)
		Resize(s.Shop, "s", 3)
		s.wantResource("app", "deal active 3")
	})
}

func TestAScheduledChangeStartsWithItsTermEvenAfterDowntime(t *testing.T) {
	eachSaaS(t, func(s saas) {
		s.buy("s", "scale", 1, "app")
		SetMode(s.Shop, "s", subscription.Auto)
		s.OK(s.schedule("s", "pro", 0))
		withoutPro := Must(book.Load([]byte(strings.Replace(saasBook, "  pro:", "  plus:", 1))))
		s.WantRefusal(Failure(s.Store.Publish(s.Ctx, withoutPro, time.Time{})), billing.StrandsData)

		s.Advance(At("04-29"))
		s.WantBalance("acme", "890")
		s.Want("the notice's plan", s.lastNotice(notice.Renewed).Plan, "pro")
		s.wantResource("app", "scale active 1")
		s.WantRefusal(s.members("app", 6), billing.ChangeIsPaid, billing.OverLimit)

		s.Skip(At("05-03"))
		s.wantResource("app", "pro active 1")
		history := Must(s.Store.ResourceHistory(s.Ctx, "app"))
		s.Want("on Pro since", Local(history[len(history)-1].From), "05-01 00:00")
		s.Want("the subscription", Must(s.Store.Subscription(s.Ctx, "s")).Selection(), "{pro 1}")
	})
}

func TestAScheduledChangeThatNoLongerFitsNeverLocksACustomerWhoCanPay(t *testing.T) {
	eachSaaS(t, func(s saas) {
		s.buy("s", "team", 5, "app")
		SetMode(s.Shop, "s", subscription.Auto)
		s.OK(s.schedule("s", "", 2))
		s.OK(s.members("app", 4))
		s.WantRefusal(Failure(s.Store.Renew(s.Ctx, accounting.Renewal{ID: "s", Months: 1})), billing.NotEnoughUnits)
		s.Advance(At("05-01"))
		s.Want("notices", NoticeLog(s.Shop, "acme", notice.RenewalFailed, notice.Renewed), "04-28 00:00 renewal_failed, 05-01 00:00 renewed")
		s.Want("postponed", s.lastNotice(notice.Renewed).ChangePostponed, "true")
		s.wantResource("app", "team active 5")

		s.OK(s.members("app", 2))
		s.Advance(At("06-01"))
		s.wantResource("app", "team active 2")
		s.WantBalance("acme", "856") // 60, 60 and 24.
	})
}

func TestRenewingAfterExpiryMakesTheScheduledChangeAtOnce(t *testing.T) {
	eachSaaS(t, func(s saas) {
		s.buy("s", "scale", 1, "app")
		s.OK(s.members("app", 4))
		s.Advance(At("05-02"))
		s.wantResource("app", "scale suspended 0")
		s.OK(s.schedule("s", "team", 4))
		s.Want("the renewal", Renew(s.Shop, "s").Amount, "48")
		s.wantResource("app", "team active 4")
	})
}

func TestOnlyTheStaffPutACustomerOnAPrivatePlanOrTakeThemOff(t *testing.T) {
	eachSaaS(t, func(s saas) {
		staff, own := s.Ctx, store.As(s.Ctx, store.Actor{Account: "acme"})
		s.buy("public", "scale", 1)
		joins := func(plan billing.PlanID) []error {
			s.Ctx = own
			defer func() { s.Ctx = staff }()
			return []error{
				Failure(s.Store.Purchase(own, saasPurchase("s", plan, 1))),
				Failure(s.Store.CreateResource(own, accounting.NewResource{ID: "new", Account: "acme", Product: "saas", Plan: plan})),
				Failure(s.Store.ChangeResource(own, "app", plan, nil)),
				Failure(s.Store.Change(own, accounting.Change{ID: "public", Plan: plan})),
				s.schedule("public", plan, 0),
			}
		}
		for i, err := range joins("deal") {
			unknown := joins("dear")[i]
			s.Want("a private plan, like none", strings.Replace(err.Error(), `"deal"`, `"dear"`, 1), unknown.Error())
		}

		s.Resource("second", "acme", "saas", "")
		s.buy("s", "deal", 3, "second")
		for _, err := range joins("deal") {
			s.WantRefusal(err, billing.PlanPrivate)
		}
		s.WantRefusal(Failure(s.Store.ChangeResource(own, "second", "free", nil)), billing.PlanPrivate)
		s.WantRefusal(Failure(s.Store.Change(own, accounting.Change{ID: "s", Plan: "scale"})), billing.PlanPrivate)
		s.WantRefusal(Failure(s.Store.Purchase(own, saasPurchase("s", "pro", 1, "second"))), billing.PlanPrivate)
		s.OK(s.schedule("s", "scale", 0))
		withdrawal := accounting.RenewalEdit{ID: "s", Next: &subscription.Selection{}}
		s.WantRefusal(Failure(s.Store.EditRenewal(own, withdrawal)), billing.PlanPrivate)
		Must(s.Store.EditRenewal(staff, withdrawal))

		s.Want("another seat", Must(s.Store.Change(own, accounting.Change{ID: "s", Units: new(int64(4))})).Order.Amount, "7")
		s.Want("a renewal", Must(s.Store.Renew(own, accounting.Renewal{ID: "s", Months: 1})).Order.Amount, "28")
		visible := Must(s.Store.VisibleCatalog(own)).Latest("saas")
		s.Want("sees its own, and the other", []bool{visible.Plan("deal") != nil, visible.Plan("metered") != nil}, "[true false]")
	})
}
