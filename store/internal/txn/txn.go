package txn

import (
	"context"
	"fmt"
	"runtime/debug"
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

// JobResult is what one run of a job did.
type JobResult struct {
	Count    int
	Failures []error // Each blocked only itself, and is tried again later.
}

// RetryDelay is how long an account whose settlement or review failed is left alone.
const RetryDelay = time.Hour

// Op is one running operation.
type Op struct {
	*db.Tx
	Events    *usage.Events
	Actor     Actor
	Instance  settings.Instance
	Catalog   *catalog.Catalog
	Now       time.Time          // The billing clock: a sandbox's own, or the real one.
	Languages []billing.Language // Those that may be chosen; nil for the built-in ones.
	clock     *machineClock
	ClockJump operations.ClockJump // Set while the machine's clock shows another time than now.
	Endpoints *[]webhook.Endpoint  // Nil until they are needed.
}

func (s *DB) Transact(ctx context.Context, mode db.Mode, work func(*Op) error) error {
	if err := Authorize(ctx, mode); err != nil {
		return err
	}
	return s.Raw.Run(ctx, mode, func(tx *db.Tx) (err error) {
		o := &Op{Tx: tx, Events: usage.NewEvents(tx, &s.eventIndex), Actor: ActorOf(ctx), clock: &s.clock, Catalog: s.catalog.Load()}
		o.Languages = *s.languages.Load()
		if o.Instance, err = settings.GetInstance(tx); err != nil {
			return err
		}
		// Books are only ever added, so counting them shows whether another process has published one.
		if o.Catalog.Size() < o.Instance.Books {
			if o.Catalog, err = books.Load(tx, o.Catalog); err != nil {
				return err
			}
			s.catalog.Store(o.Catalog)
		}
		o.ReadClock()
		return work(o)
	})
}

// RecoverInto is deferred on a goroutine that has no handler or job above it to catch a panic.
func RecoverInto(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v\n%s", cause, debug.Stack())
	}
}

// Transact runs an operation that has a result.
func Transact[T any](ctx context.Context, s *DB, mode db.Mode, work func(*Op) (T, error)) (result T, err error) {
	if err := s.Transact(ctx, mode, func(o *Op) (err error) { result, err = work(o); return err }); err != nil {
		return *new(T), err
	}
	return result, nil
}

func Read[T any](ctx context.Context, s *DB, work func(*Op) (T, error)) (T, error) {
	return Transact(ctx, s, db.Read, work)
}

func Write[T any](ctx context.Context, s *DB, work func(*Op) (T, error)) (T, error) {
	return Transact(ctx, s, db.Write, work)
}

// ReadAccount is read for something of one account, which must exist and be the actor's to see.
// It is open to customers.
func ReadAccount[T any](ctx context.Context, s *DB, id billing.AccountID, work func(*Op) (T, error)) (T, error) {
	return Read(ForCustomers(ctx), s, func(o *Op) (T, error) {
		if _, err := o.Account(id); err != nil {
			return *new(T), err
		}
		return work(o)
	})
}
