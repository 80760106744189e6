// Package storetest sets up real databases for tests, on SQLite and PostgreSQL.
package storetest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"sync"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/money"
	"meterbook/store"
	"meterbook/store/accounting"
	"meterbook/store/db"
	"meterbook/store/metering"
	"meterbook/store/system"
)

// Shop is a sandbox, with short ways to do what most tests need. When the test
// ends, the database must pass Verify.
type Shop struct {
	T        testing.TB
	Ctx      context.Context
	Store    *store.Store
	Location string
	// Tampered skips Verify, for a database that the test has damaged on purpose.
	Tampered bool
	events   int
}

// Each runs a test on both databases, with the clock at start.
func Each(t *testing.T, start string, test func(*testing.T, *Shop)) {
	t.Helper()
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) {
		defer failOnPanic(t)
		test(t, SQLite(t, start))
	})
	t.Run("postgres", func(t *testing.T) {
		defer failOnPanic(t)
		test(t, Open(t, migratedURL(t), start))
	})
}

// failOnPanic lets the other tests finish after a Must has failed, and Main stop PostgreSQL.
func failOnPanic(t *testing.T) {
	if cause := recover(); cause != nil {
		t.Errorf("%v\n%s", cause, debug.Stack())
	}
}

// SQLite opens a new SQLite database.
func SQLite(t testing.TB, start string) *Shop {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.db")
	if err := os.WriteFile(path, migratedFile(), 0o600); err != nil {
		t.Fatal(err)
	}
	return Open(t, path, start)
}

// migratedFile returns the content of an empty SQLite database. Migrating one takes longer than most tests do.
var migratedFile = sync.OnceValue(func() []byte {
	folder := Must(os.MkdirTemp("", "meterbook-test"))
	defer func() { _ = os.RemoveAll(folder) }()
	path := filepath.Join(folder, "empty.db")
	if err := Must(db.Open(context.Background(), path, db.Options{Create: true, Disposable: true})).Close(); err != nil {
		panic(err)
	}
	return Must(os.ReadFile(path))
})

// Open opens a database as a sandbox whose clock is at start, or on real time for "".
func Open(t testing.TB, location, start string) *Shop {
	t.Helper()
	s := &Shop{T: t, Ctx: context.Background(), Location: location}
	s.Store = Must(store.Open(s.Ctx, location, store.Options{Create: true, Disposable: true}))
	s.FileInRunsOf(4) // So that a few events are enough to have some merged, some half merged and some not.
	t.Cleanup(func() {
		if !s.Tampered && !t.Failed() {
			s.Verify()
		}
		s.OK(s.Store.Close())
	})
	var serving system.ServerConfig
	if start != "" {
		serving.Sandbox = Time(start)
	}
	s.OK(s.Store.RegisterServer(s.Ctx, serving))
	return s
}

// Must returns a result that a test cannot go on without.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// OK ends the test on an error.
func (s *Shop) OK(err error) {
	s.T.Helper()
	if err != nil {
		s.T.Fatal(err)
	}
}

// Time reads RFC 3339.
func Time(text string) time.Time { return Must(time.Parse(time.RFC3339, text)) }

// Money reads an amount.
func Money(text string) money.Amount { return Must(money.Parse(text)) }

// Publish publishes sample books.
func (s *Shop) Publish(samples ...string) {
	for _, name := range samples {
		Must(s.Store.Publish(s.Ctx, Must(book.Sample(name)), time.Time{}))
	}
}

// Customer creates an account with some cash, which may be "0".
func (s *Shop) Customer(id billing.AccountID, currency money.Currency, cash string) {
	Must(s.Store.CreateAccount(s.Ctx, accounting.NewAccount{
		ID: id, Name: string(id), Email: billing.Email(id) + "@example.com", Currency: currency,
	}))
	if Money(cash) > 0 {
		s.TopUp(id, cash)
	}
}

// TopUp adds cash.
func (s *Shop) TopUp(id billing.AccountID, cash string) {
	Must(s.Store.TopUp(s.Ctx, accounting.TopUp{Account: id, Amount: Money(cash)}))
}

// Resource creates a resource in the default region. An empty plan stands for the default plan.
func (s *Shop) Resource(id billing.ResourceID, account billing.AccountID, product billing.ProductID, plan billing.PlanID) {
	Must(s.Store.CreateResource(s.Ctx, accounting.NewResource{ID: id, Account: account, Product: product, Plan: plan}))
}

// Event returns an event with a new id. An empty time is left to the clock, and data is JSON.
func (s *Shop) Event(subject billing.ResourceID, kind billing.EventType, at, data string) metering.IncomingEvent {
	s.events++
	e := billing.Event{
		Source: "test", ID: billing.EventID(fmt.Sprint("e", s.events)), Type: kind, Subject: subject,
		Data: Must(billing.ParseData(data)),
	}
	if at != "" {
		e.Time = Time(at)
	}
	return metering.IncomingEvent{Event: e}
}

// Send stores an event, which must be accepted.
func (s *Shop) Send(subject billing.ResourceID, kind billing.EventType, at, data string) billing.Event {
	s.T.Helper()
	report := s.Event(subject, kind, at, data)
	s.OK(Must(s.Store.Ingest(s.Ctx, []metering.IncomingEvent{report}))[0].Err)
	return report.Event
}

// Work runs the settlement, dunning, usage checks and invoicing that are due, and fails if any account does.
func (s *Shop) Work(ctx context.Context) error {
	settled, err := s.Store.Settle(ctx)
	if err != nil {
		return err
	}
	rerated, err := s.Store.Rerate(ctx)
	if err != nil {
		return err
	}
	settled.Failures = append(settled.Failures, rerated.Failures...)
	reviewed, err := s.Store.RunDunning(ctx)
	if err != nil {
		return err
	}
	checked, err := s.Store.CheckUsage(ctx)
	if err != nil {
		return err
	}
	invoiced, err := s.Store.IssueInvoices(ctx)
	return errors.Join(slices.Concat(settled.Failures, reviewed.Failures, checked.Failures, invoiced.Failures, []error{err})...)
}

// Advance moves the clock, doing all that falls due on the way.
func (s *Shop) Advance(to string) {
	s.T.Helper()
	s.OK(s.Store.AdvanceClock(s.Ctx, Time(to), s.Work))
}

// Account returns a customer as it stands.
func (s *Shop) Account(id billing.AccountID) billing.Account { return Must(s.Store.Account(s.Ctx, id)) }

// Verify fails the test on any mismatch.
func (s *Shop) Verify() {
	s.T.Helper()
	for _, mismatch := range Must(s.Store.Verify(s.Ctx, nil)).Mismatches {
		s.T.Error("verify:", mismatch)
	}
}
