package store_test

import (
	"context"
	"errors"
	"sync"
	"testing"

	"meterbook/billing"
	"meterbook/store/db"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

// ordinaryReads is how many reads without priority can run at once.
const ordinaryReads = 8

func TestSignInAndTheServeCheckWorkWhileReportsHaveEveryConnectionTheyCanGet(t *testing.T) {
	EachPlain(t, "100", func(t *testing.T, s *Shop) {
		key := Must(s.Store.CreateKey(s.Ctx, "service", billing.EventsScope))
		release := make(chan struct{})
		var started, reports sync.WaitGroup
		report := func(onStart func()) {
			if err := s.Store.Database().Run(s.Ctx, db.Read, func(*db.Tx) error {
				onStart()
				<-release
				return nil
			}); err != nil {
				t.Error(err)
			}
		}
		started.Add(ordinaryReads)
		for range ordinaryReads {
			reports.Go(func() { report(started.Done) })
		}
		started.Wait()
		for range 2 * ordinaryReads {
			reports.Go(func() {
				report(func() {
					select {
					case <-release:
					default:
						t.Error("a report has taken a reserved connection")
					}
				})
			})
		}
		defer reports.Wait()
		defer close(release)

		// A read that had to wait would fail as busy.
		_, found, err := s.Store.Authenticate(s.Ctx, key)
		s.Want("the key", []any{found, err}, "[true <nil>]")
		s.Want("the serve check", Must(s.Store.Resource(s.Ctx, "app")).ID, "app")
		s.OK(s.Store.Ready(s.Ctx))
		s.OK(errors.Join( // What the sign-in page reads.
			Failure(s.Store.Status(s.Ctx)), Failure(s.Store.Seller(s.Ctx)), Failure(s.Store.SignInOptions(s.Ctx))))
		s.Want("a sign-in", billing.CodeOf(Failure(s.Store.SignIn(s.Ctx, "nobody@example.com", "wrong", "here"))), "invalid")
		_, _, err = s.Store.SessionUser(s.Ctx, "none")
		s.OK(err)

		gone, cancel := context.WithCancel(s.Ctx)
		cancel()
		s.Want("a report that is given up", Failure(s.Store.RevenueSummary(gone, s.Now())), "context canceled")
	})
}
