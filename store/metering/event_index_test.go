package metering_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/store"
	. "meterbook/store/internal/scenario"
	"meterbook/store/metering"
	. "meterbook/store/storetest"
)

// Each store stands for a process: it has its own connections and its own memory of recent events.
func openAnotherStore(s *Shop) *store.Store {
	other := Must(store.Open(s.Ctx, s.Location, store.Options{Disposable: true}))
	s.T.Cleanup(func() { s.OK(other.Close()) })
	return other
}

func TestEventsAreFoundWhoeverStoredThemAndHoweverFarTheyAreMerged(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		s.FileInRunsOf(64)
		Must(s.Store.Publish(s.Ctx, Plain(), time.Time{}))
		s.Customer("acme", "USD", "5000")
		for i := range 5 {
			s.Resource(billing.ResourceID(fmt.Sprint("r", i)), "acme", "plain", "")
		}
		random, stores := rand.New(rand.NewPCG(1, 2)), []*store.Store{s.Store, openAnotherStore(s)}
		var sent []metering.IncomingEvent
		for round := range 120 {
			if round%40 == 39 {
				stores[1] = openAnotherStore(s)
			}
			var events []metering.IncomingEvent
			var taken []bool
			for range 1 + random.IntN(30) {
				repeat := len(sent) > 0 && random.IntN(3) == 0
				if !repeat {
					sent = append(sent,
						s.Event(billing.ResourceID(fmt.Sprint("r", random.IntN(5))), "work", "", `{"units": 1}`))
					events = append(events, sent[len(sent)-1])
				} else {
					events = append(events, sent[random.IntN(len(sent))])
				}
				taken = append(taken, repeat)
			}
			for i, outcome := range Must(stores[random.IntN(2)].Ingest(s.Ctx, events)) {
				if outcome.Err != nil || outcome.Duplicate != taken[i] {
					t.Fatalf("round %d: %s gave %+v, and being a repeat is %v", round, events[i].ID, outcome, taken[i])
				}
			}
		}
		s.Advance(At("04-02 12:00"))
		WantMoney(s, "acme", fmt.Sprint(5000-len(sent)), "0")
	})
}

func TestEventsOfACommitThatFailedAreNotRemembered(t *testing.T) {
	t.Parallel()
	s := SQLite(t, At("04-01"))
	Must(s.Store.Publish(s.Ctx, Plain(), time.Time{}))
	s.Customer("acme", "USD", "100")
	s.Resource("app", "acme", "plain", "")
	s.Resource("other", "acme", "plain", "")
	var events []metering.IncomingEvent
	for range 12 {
		events = append(events, s.Event("app", "work", "", `{"units": 1}`))
	}
	Must(s.Store.Ingest(s.Ctx, events[:6]))
	s.OK(s.Exec(`CREATE TRIGGER broken BEFORE INSERT ON events WHEN NEW.id = 'e12' BEGIN SELECT RAISE(ABORT, 'broken'); END`))
	if _, err := s.Store.Ingest(s.Ctx, events[6:]); err == nil {
		t.Fatal("the commit should have failed")
	}
	s.OK(s.Exec(`DROP TRIGGER broken`))
	s.Send("other", "work", "", `{"units": 20}`) // It takes the number that e7 had.
	for i, outcome := range Must(s.Store.Ingest(s.Ctx, events)) {
		s.Want(string(events[i].ID), outcome.Duplicate, fmt.Sprint(i < 6))
	}
	s.Advance(At("04-02 12:00"))
	WantMoney(s, "acme", "68", "0")
}

func TestServersThatRaceForAnIdentityStoreItOnce(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		Must(s.Store.Publish(s.Ctx, Plain(), time.Time{}))
		stores, names := []*store.Store{s.Store, openAnotherStore(s)}, []string{"one", "two"}
		for _, name := range names { // No lock on an account keeps these two apart.
			s.Customer(billing.AccountID(name), "USD", "100")
			s.Resource(billing.ResourceID(name), billing.AccountID(name), "plain", "")
		}
		for range 30 {
			event, outcomes := s.Event("", "work", "", `{"units": 1}`), make([]metering.Outcome, 2)
			var both sync.WaitGroup
			for i, name := range names {
				own := event
				own.Subject = billing.ResourceID(name)
				both.Go(func() { outcomes[i] = Must(stores[i].Ingest(s.Ctx, []metering.IncomingEvent{own}))[0] })
			}
			both.Wait()
			if (outcomes[0].Err == nil) == (outcomes[1].Err == nil) ||
				strings.Count(fmt.Sprint(outcomes), "conflict") != 1 {
				t.Fatalf("one should be stored and one conflict: %+v", outcomes)
			}
		}
	})
}

func TestVerifyFindsEventsThatTheIndexesLack(t *testing.T) {
	t.Parallel()
	for damage, want := range map[string]string{
		`DELETE FROM event_cells WHERE seq = 2`: `the event "e2" from the source "test" is missing from the index by period`,
		`DELETE FROM event_ids WHERE seq = 2`:   `the event "e2" from the source "test" is missing from the index by id`,
		`INSERT INTO events (id, source_seq, resource_seq, period_start, at, time_by_clock, type, data, sets_level)
		SELECT id, source_seq, resource_seq, period_start, at, time_by_clock, type, data, sets_level FROM events WHERE seq = 2`: `the event "e2" from the source "test" is stored twice`,
	} {
		s := SQLite(t, At("04-01"))
		s.Tampered = true
		Must(s.Store.Publish(s.Ctx, Plain(), time.Time{}))
		s.Customer("acme", "USD", "100")
		s.Resource("app", "acme", "plain", "")
		for range 60 {
			s.Send("app", "work", "", `{"units": 1}`)
		}
		s.OK(s.Exec(damage))
		if found := Must(s.Store.Verify(s.Ctx, nil)).Mismatches; len(found) != 1 || !strings.Contains(found[0], want) {
			t.Errorf("after %s, verify says %q", damage, found)
		}
	}
}

func TestSourcesThatShareAnIDAreKeptApart(t *testing.T) {
	EachPlain(t, "100", func(t *testing.T, s *Shop) {
		var events []metering.IncomingEvent
		for i := range 40 {
			event := s.Event("app", "work", "", `{"units": 1}`)
			event.Source, event.ID = billing.Source(fmt.Sprint("lago/", i)), "hour-10"
			events = append(events, event)
		}
		for stored := range events {
			for i, outcome := range Must(s.Store.Ingest(s.Ctx, events[:stored+1])) {
				if outcome.Err != nil || outcome.Duplicate != (i < stored) {
					t.Fatalf("with %d stored, %s gave %+v", stored, events[i].Source, outcome)
				}
			}
		}
		s.OK(s.Store.VoidEvent(s.Ctx, "lago/3", "hour-10", "sent by mistake"))
		s.Advance(At("04-02 12:00"))
		WantMoney(s, "acme", "61", "0")
	})
}

func TestAStoreThatMissedEventsKnowsThemWhileItCatchesUp(t *testing.T) {
	t.Parallel()
	s := SQLite(t, At("04-01"))
	s.FileInRunsOf(16)
	Must(s.Store.Publish(s.Ctx, Plain(), time.Time{}))
	s.Customer("acme", "USD", "1000")
	s.Resource("app", "acme", "plain", "")
	var sent []metering.IncomingEvent
	idle := openAnotherStore(s)
	for i := range 60 {
		for range 10 {
			sent = append(sent, s.Event("app", "work", "", `{"units": 1}`))
		}
		if i < 5 { // It then misses more than it keeps in memory.
			Must(idle.Ingest(s.Ctx, sent[10*i:]))
		} else {
			Must(s.Store.Ingest(s.Ctx, sent[10*i:]))
		}
	}
	for name, behind := range map[string]*store.Store{"idle": idle, "new": openAnotherStore(s)} {
		for try := range 25 { // Each reads 32 more events, so the last few have caught up.
			for i, outcome := range Must(behind.Ingest(s.Ctx, sent)) {
				if !outcome.Duplicate {
					t.Fatalf("the %s store, on try %d, gave %+v for %s", name, try, outcome, sent[i].ID)
				}
			}
		}
	}
}
