package pricing_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	"meterbook/store/pricing"
	. "meterbook/store/storetest"
)

var (
	dearer       = []string{"quantity: units, price: 1", "quantity: units, price: 2"}
	withoutRent  = []string{"  rented: {charges: [work, disk, rent]}\n", "", "payg: {charges: [work, disk]}", "payg: {charges: [work, disk, rent]}"}
	withoutLarge = []string{"  large:", "  huge:"}
	smallUnits   = []string{"work: {units: number}", "work: {units: {one_of: [1, 2]}}"}
	smallSizes   = []string{"disk: {size: number}", "disk: {size: {one_of: [1, 2]}}"}
	unitsAsLevel = []string{"event: work, aggregate: sum", "event: work, aggregate: time_weighted"}
)

func TestWhatChangesDuringTheCheckIsCheckedToo(t *testing.T) {
	var good billing.Event
	for name, c := range map[string]struct {
		edits          []string
		before, during func(*Shop)
	}{
		"a new resource": {withoutRent, nil, func(s *Shop) { s.Resource("new", "acme", "plain", "rented") }},
		"a plan":         {withoutRent, nil, func(s *Shop) { s.OK(ChangeTo(s, "app", "rented", "")) }},
		"attributes": {
			[]string{"users: {default: 0}", "users: {default: 0, one_of: [0, 1]}"}, nil,
			func(s *Shop) { s.OK(ChangeTo(s, "app", "", `{"users": 3}`)) },
		},
		"a subscription":       {withoutLarge, nil, func(s *Shop) { Buy(s, "acme", "plain", "large", 1) }},
		"an event dated ahead": {smallUnits, nil, func(s *Shop) { Work(s, "app", "04-02 00:10", 3) }},
		"a level":              {smallSizes, nil, func(s *Shop) { s.Send("app", "disk", "", `{"size": 3}`) }},
		"a level to be lost":   {renamedEvent, nil, func(s *Shop) { s.Send("app", "disk", "", `{"size": 3}`) }},
		"an event that becomes a level": {
			append(unitsAsLevel, smallUnits...), nil, func(s *Shop) { Work(s, "app", "", 3) },
		},
		"a void that uncovers a level": {
			smallSizes,
			func(s *Shop) {
				s.Send("app", "disk", "", `{"size": 3}`)
				good = s.Send("app", "disk", "", `{"size": 1}`)
			},
			func(s *Shop) { s.OK(s.Store.VoidEvent(s.Ctx, good.Source, good.ID, "a mistake")) },
		},
		"a resource that moves and is released with an event ahead": {
			withoutRent, func(s *Shop) { Work(s, "app", "04-02 00:10", 1) },
			func(s *Shop) {
				s.OK(ChangeTo(s, "app", "rented", ""))
				Must(s.Store.ReleaseResource(s.Ctx, "app"))
			},
		},
	} {
		t.Run(name, func(t *testing.T) {
			EachPlain(t, "10000", func(t *testing.T, s *Shop) {
				s.Advance(At("04-01 23:30"))
				if c.before != nil {
					c.before(s)
				}
				checks := 0
				_, err := s.Store.PublishWhile(s.Ctx, Plain(c.edits...), func() {
					checks++
					c.during(s)
				})
				s.Want("checks passed", checks, "1")
				s.WantRefusal(err, billing.StrandsData)
			})
		})
	}
}

func TestHarmlessChangesDuringTheCheckDoNotStopAVersion(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		Work(s, "app", "", 3)
		Must(s.Store.PublishWhile(s.Ctx, Plain(append(unitsAsLevel, withoutRent...)...), func() {
			s.Resource("brief", "acme", "plain", "rented")
			Must(s.Store.ReleaseResource(s.Ctx, "brief"))
			Work(s, "app", "", 5)
		}))
		s.Advance(At("04-03 01:00"))
		s.Want("the sum, and then the last level and the rent", s.Totals("acme"), "8 29")
	})
}

func TestPublishingStartsAgainInANewPeriodOrAfterAnotherVersion(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		steps := []func(){
			func() { s.Advance(At("04-02")) },
			func() { Must(s.Store.Publish(s.Ctx, Plain(smallUnits...), time.Time{})) },
			func() {},
		}
		e := Must(s.Store.PublishWhile(s.Ctx, Plain(dearer...), func() {
			steps[0]()
			steps = steps[1:]
		}))
		s.Want("steps left, version and start", []any{len(steps), e.Version, e.EffectiveAt.Equal(Time(At("04-03")))},
			"[0 3 true]")
	})
}

func TestPublishingEndsEvenIfChangesNeverLetUp(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		checks := 0
		_, err := s.Store.PublishWhile(s.Ctx, Plain(smallSizes...), func() {
			checks++
			levels := make([]metering.IncomingEvent, pricing.MaxChangesLeft+1)
			for i := range levels {
				levels[i] = s.Event("app", "disk", "", fmt.Sprintf(`{"size": %d}`, 1+2*(checks/(pricing.MaxRounds-1))))
			}
			Ingest(s, levels...)
		})
		s.Want("checks beside the writers", checks, fmt.Sprint(pricing.MaxRounds-1))
		s.WantRefusal(err, billing.StrandsData) // Only the last levels do not fit.
	})
}

func TestEveryAccountIsRescheduledEvenIfPublishingIsInterrupted(t *testing.T) {
	EachPlain(t, "1000", func(_ *testing.T, s *Shop) {
		s.Customer("later", "USD", "1000")
		Buy(s, "later", "plain", "small", 1)
		s.OK(s.Exec(`UPDATE instance SET reschedule_after = (SELECT seq FROM accounts WHERE id = 'acme')`))
		s.Want("accounts that the job takes up", Must(s.Store.RunDunning(s.Ctx)).Count, "1")
		s.Want("and on its next run", Must(s.Store.RunDunning(s.Ctx)).Count, "0")

		s.Tampered = true // Verifying them all would take seconds.
		s.OK(s.Exec(`WITH RECURSIVE numbers (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM numbers WHERE n < 2500)
			INSERT INTO accounts (id, name, email, currency, language, created_at, review_at)
			SELECT 'a' || n, '', '', 'USD', 'en', 1, 4000000000000000 FROM numbers`))
		Must(s.Store.Publish(s.Ctx, Plain(dearer...), time.Time{}))
		database := Must(db.Open(s.Ctx, s.Location, db.Options{Disposable: true}))
		defer func() { s.OK(database.Close()) }()
		s.OK(database.Run(s.Ctx, db.Read, func(tx *db.Tx) error {
			due, err := db.Value[int64](tx, `SELECT COUNT(*) FROM accounts WHERE review_at = $1`, s.Now())
			s.Want("accounts that are due", due, "2501")
			return err
		}))
	})
}
