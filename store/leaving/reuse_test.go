package leaving_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/money"
	"meterbook/store"
	"meterbook/store/accounting"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func reuse(s *Shop, account billing.AccountID, product billing.ProductID, plan billing.PlanID) {
	Must(s.Store.ReleaseResource(s.Ctx, "app"))
	Must(s.Store.CreateResource(s.Ctx, accounting.NewResource{
		ID: "app", Account: account, Product: product, Plan: plan, ReuseID: true, Reason: "a mistake",
	}))
}

// recordCosts returns the subject and price of each record that a bill has for a resource.
func recordCosts(s *Shop, b bill.Bill, resource billing.ResourceID) (costs []string) {
	for _, r := range Must(s.Store.BillRecords(s.Ctx, b.ID, resource, "work", billing.Paging{})).Items {
		cost, _ := r.Price()
		costs = append(costs, fmt.Sprint(r.Subject, "=", cost))
	}
	return costs
}

func TestAReleasedIDGoesToAnotherAccount(t *testing.T) {
	archives := t.TempDir() // It must outlast the final verification.
	EachPlain(t, "100", func(t *testing.T, s *Shop) {
		s.Customer("right", "USD", "100")
		other := Open(t, s.Location, At("04-01")) // A second server, which has the old resource in its cache.
		timed, untimed := s.Event("app", "work", At("04-01"), `{"units": 3}`), s.Event("app", "work", "", `{"units": 4}`)
		s.Want("at first", Ingest(other, timed, untimed), "[stored stored]")
		s.Advance(At("04-02 06:00"))
		create := func(account billing.AccountID) error {
			return Failure(s.Store.CreateResource(s.Ctx, accounting.NewResource{ID: "app", Account: account, Product: "plain"}))
		}
		s.WantRefusal(create("right"), billing.IDTaken)
		Must(s.Store.ReleaseResource(s.Ctx, "app"))
		s.Want("once released", Ingest(other, timed), "[duplicate]")
		s.WantRefusal(create("acme"), billing.AlreadyExists)
		s.Advance(At("04-02 12:00"))
		s.OK(create("right"))
		s.WantRefusal(create("right"), billing.AlreadyExists)

		s.Want("afterwards", Ingest(other, timed, untimed,
			s.Event("app", "work", "", `{"units": 10}`),
			s.Event("app", "work", At("04-01 20:00"), `{"units": 1}`),
			s.Event("app", "work", "", `{"units": 2, "started": "`+At("04-02 05:00")+`"}`),
			s.Event("app", "work", At("04-02 09:00"), `{"units": 50}`),
		), "[duplicate duplicate stored stored stored invalid]")
		s.OK(s.Store.VoidEvent(s.Ctx, timed.Source, timed.ID, "a slip"))
		s.Advance(At("04-04"))
		s.Want("the old account's bills", s.Totals("acme"), "7 -2* 2")
		s.Want("the new one's", s.Totals("right"), "10")
		s.Want("the old records", recordCosts(s, s.Bills("acme")[2], "app"), "[app=2]")

		record := Must(s.Store.BillRecords(s.Ctx, s.Bills("right")[0].ID, "app", "", billing.Paging{})).Items[0]
		for _, account := range []billing.AccountID{"acme", "right"} {
			customer := store.As(s.Ctx, store.Actor{Account: account})
			s.Want("a customer's resource", Must(s.Store.Resource(customer, "app")).Account, string(account))
			s.Want("the new record is found", Failure(s.Store.Record(customer, record.Seq)) == nil, fmt.Sprint(account == "right"))
		}
		old := Must(s.Store.Resources(s.Ctx, accounting.ResourceFilter{Account: "acme"}, billing.Paging{})).Items[0]
		s.Want("the old one", fmt.Sprint(old.ID, " ", Must(s.Store.Resource(s.Ctx, old.RetiredID)).State()), "app released")

		s.Advance(At("04-06"))
		s.Want("archives", ArchiveInto(s, archives) > 0, "true")
		s.Want("once archived", Ingest(other, timed, untimed), "[duplicate duplicate]")
		Must(s.Store.ReleaseResource(s.Ctx, "app"))
		s.WantRefusal(create("acme"), billing.AlreadyExists) // It could still be a retry of the first request.
	})
}

func TestAnAccountsOwnIDStartsAfresh(t *testing.T) {
	EachPlain(t, "100", func(t *testing.T, s *Shop) {
		s.Send("app", "disk", "", `{"size": 8}`)
		Work(s, "app", "", 1)
		s.Advance(At("04-02 06:00"))
		Work(s, "app", "", 3)
		s.Advance(At("04-02 12:00"))
		reuse(s, "acme", "plain", "")
		Work(s, "app", "", 5)
		s.Advance(At("04-04 06:00"))
		// The old one's disk counts for a day and a half, and the new one has none.
		s.Want("bills", s.Totals("acme"), "9 12")
		bills := s.Bills("acme")
		s.Want("the first day", recordCosts(s, bills[0], "app"), "[app=1]")
		s.Want("the new one's", recordCosts(s, bills[1], "app"), "[app=5]")
		s.Want("the old one's", recordCosts(s, bills[1], "app~1"), "[app=3]")
		_, err := s.Store.BackdateResource(s.Ctx, accounting.Backdate{Resource: "app", Start: Time(At("04-02")), Reason: "x"})
		s.Want("starting before the old one ended", billing.FieldOf(err), "created_at")
	})
}

// Each resource gets 1,000 e-mails a month free, and then pays 0.01 for each.
func TestAMonthsTotalsStayWithTheirResource(t *testing.T) {
	EachMail(t, Mail(), "04-01", "payg", func(t *testing.T, s *Shop) {
		SendMail(s, "app", "", 900)
		s.Advance(At("04-02 06:00"))
		SendMail(s, "app", "", 300)
		s.Advance(At("04-02 12:00"))
		reuse(s, "acme", "mail", "payg")
		SendMail(s, "app", "", 600)
		s.Advance(At("04-03 12:00"))
		SendMail(s, "app", "", 700)
		s.Advance(At("04-04 12:00"))
		s.WantBalance("acme", "995")
		SendMail(s, "app", "04-01 12:00", 100)
		s.Advance(At("04-05 12:00"))
		s.WantBalance("acme", "994")
	})
}

// The model is a list of who had the id from when. A unit of work costs 1, and so does an hour's rent.
func TestAnIDThatChangesHandsAtRandomBillsWhoeverHadIt(t *testing.T) {
	EachPlain(t, "10000", func(t *testing.T, s *Shop) {
		s.Customer("other", "USD", "10000")
		dice, accounts := rand.New(rand.NewPCG(30, 1)), []billing.AccountID{"acme", "other"}
		type tenure struct {
			account billing.AccountID
			from    time.Time
		}
		now := s.Now()
		tenures, spent := []tenure{{"acme", now}}, map[billing.AccountID]int{}
		Must(s.Store.ChangeResource(s.Ctx, "app", "rented", nil))
		for range 25 {
			hours := 1 + dice.IntN(12)
			spent[tenures[len(tenures)-1].account] += hours
			now = now.Add(time.Duration(hours) * time.Hour)
			s.Advance(now.Format(time.RFC3339))
			past, units := tenures[dice.IntN(len(tenures))], 1+dice.IntN(9)
			s.Send("app", "work", past.from.Add(time.Minute).Format(time.RFC3339), fmt.Sprintf(`{"units": %d}`, units))
			spent[past.account] += units
			if dice.IntN(2) == 0 {
				tenures = append(tenures, tenure{accounts[dice.IntN(2)], now})
				reuse(s, tenures[len(tenures)-1].account, "plain", "rented")
			}
		}
		Must(s.Store.ReleaseResource(s.Ctx, "app"))
		s.Advance(now.Add(2 * OneDay).Format(time.RFC3339))
		for _, account := range accounts {
			s.WantBalance(account, (money.Amount(10000-spent[account]) * Money("1")).String())
		}
	})
}
