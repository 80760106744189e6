// Package store holds the operations. Each is one transaction that loads
// facts, asks package billing, and writes the decision. Pages, the API,
// commands and jobs all call the same ones.
package store

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/operations"
	"meterbook/billing/webhook"
	"meterbook/store/db"
	"meterbook/store/internal/books"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/usage"
)

// Store is an open database.
type Store struct {
	db       *db.DB
	catalog  atomic.Pointer[catalog.Catalog]
	queue    *eventQueue
	senders  sync.Map // Of rememberedKey, by secret.
	recent   usage.Recent
	settling sync.Mutex // Only saves work: settlement is safe to run twice at once.
	ticking  sync.Mutex
	studying sync.Mutex

	clock         machineClock
	lastSettled   time.Time // When this process last looked for periods to settle.
	ingested      ingested
	archiveFolder string
	estimates     slowEstimates
}

// Options change how a database is opened.
type Options = db.Options

// Open connects to a SQLite path or a PostgreSQL URL, and migrates it. Given secret keys, it encrypts the
// secrets with the first, and fails if it cannot read them.
func Open(ctx context.Context, location string, o Options) (*Store, error) {
	database, err := db.Open(ctx, location, o)
	if err != nil {
		return nil, err
	}
	s := &Store{db: database}
	s.clock.source = systemClock()
	s.catalog.Store(catalog.New(nil))
	s.queue = startEventQueue(context.WithoutCancel(ctx), s)
	if err := s.finishRestore(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("finish restoring the database: %w", err), s.Close())
	}
	if o.SecretKeys != "" {
		if err := s.applySecretKey(ctx, location); err != nil {
			return nil, errors.Join(err, s.Close())
		}
	}
	return s, nil
}

// Close finishes the work that has begun, and disconnects.
func (s *Store) Close() error {
	s.queue.stop()
	return s.db.Close()
}

// op is one running operation.
type op struct {
	*db.Tx
	events    *usage.Events
	actor     Actor
	instance  settings.Instance
	catalog   *catalog.Catalog
	now       time.Time // The billing clock: a sandbox's own, or the real one.
	clock     *machineClock
	jump      operations.ClockJump // Set while the machine's clock shows another time than now.
	endpoints *[]webhook.Endpoint  // Nil until they are needed.
}

func (s *Store) run(ctx context.Context, mode db.Mode, work func(*op) error) error {
	if err := authorize(ctx, mode); err != nil {
		return err
	}
	return s.db.Run(ctx, mode, func(tx *db.Tx) (err error) {
		o := &op{Tx: tx, events: s.recent.In(tx), actor: actorOf(ctx), clock: &s.clock, catalog: s.catalog.Load()}
		if o.instance, err = settings.GetInstance(tx); err != nil {
			return err
		}
		// Books are only ever added, so counting them shows whether another process has published one.
		if o.catalog.Size() < o.instance.Books {
			if o.catalog, err = books.Load(tx, o.catalog); err != nil {
				return err
			}
			s.catalog.Store(o.catalog)
		}
		o.readClock()
		return work(o)
	})
}

// recoverInto is deferred on a goroutine that has no handler or job above it to catch a panic.
func recoverInto(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v\n%s", cause, debug.Stack())
	}
}

// readClock is called again after waiting for a lock, so that an account's time never runs backwards.
func (o *op) readClock() {
	if o.now = o.instance.Clock; o.now.IsZero() {
		o.now, o.jump = o.clock.read(o.instance.ClockRecord)
	}
}

// realTime is for sign-ins and links, which a sandbox's clock must not end or prolong.
func realTime() time.Time { return time.Now().UTC().Truncate(billing.Precision) }

// answer runs an operation that has a result.
func answer[T any](ctx context.Context, s *Store, mode db.Mode, work func(*op) (T, error)) (result T, err error) {
	if err := s.run(ctx, mode, func(o *op) (err error) { result, err = work(o); return err }); err != nil {
		return *new(T), err
	}
	return result, nil
}

func read[T any](ctx context.Context, s *Store, work func(*op) (T, error)) (T, error) {
	return answer(ctx, s, db.Read, work)
}

func write[T any](ctx context.Context, s *Store, work func(*op) (T, error)) (T, error) {
	return answer(ctx, s, db.Write, work)
}

// readAccount is read for something of one account, which must exist and be the actor's to see.
// It is open to customers.
func readAccount[T any](ctx context.Context, s *Store, id billing.AccountID, work func(*op) (T, error)) (T, error) {
	return read(forCustomers(ctx), s, func(o *op) (T, error) {
		if _, err := o.account(id); err != nil {
			return *new(T), err
		}
		return work(o)
	})
}
