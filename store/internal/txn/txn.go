package txn

import (
	"context"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/books"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/usage"
)

// Transact runs work in a transaction, if the context's actor may. The work may be run more than once, so it must
// change nothing outside the database.
func (d *DB) Transact(ctx context.Context, mode db.Mode, work func(*Op) error) error {
	if err := Authorize(ctx, mode); err != nil {
		return err
	}
	if o, joined := joinSnapshot(ctx, mode); joined {
		return work(o)
	}
	return d.Raw.Run(ctx, mode, func(tx *db.Tx) (err error) {
		o := &Op{
			Tx:        tx,
			Events:    usage.NewEvents(tx, &d.eventIndex),
			Readings:  &d.Readings,
			Actor:     ActorOf(ctx),
			Catalog:   d.catalog.Load(),
			Languages: *d.languages.Load(),
			clock:     &d.clock,
		}
		if o.Instance, err = settings.GetInstance(tx); err != nil {
			return err
		}
		// Books are only ever added, so counting them shows whether another process has published one.
		if o.Catalog.Size() < o.Instance.Books {
			if o.Catalog, err = books.Load(tx, o.Catalog); err != nil {
				return err
			}
			d.catalog.Store(o.Catalog)
		}
		o.ReadClock()
		return work(o)
	})
}

// Transact is [DB.Transact] for work that has a result.
func Transact[T any](ctx context.Context, d *DB, mode db.Mode, work func(*Op) (T, error)) (result T, err error) {
	if err := d.Transact(ctx, mode, func(o *Op) (err error) {
		result, err = work(o)
		return err
	}); err != nil {
		return *new(T), err
	}
	return result, nil
}

// Read runs work on one snapshot of the database.
func Read[T any](ctx context.Context, d *DB, work func(*Op) (T, error)) (T, error) {
	return Transact(ctx, d, db.Read, work)
}

// Write runs work in a transaction that may change the database.
func Write[T any](ctx context.Context, d *DB, work func(*Op) (T, error)) (T, error) {
	return Transact(ctx, d, db.Write, work)
}

// ReadAccount is Read for the data of one account, which must exist and be visible to the actor. It is
// open to customers.
func ReadAccount[T any](ctx context.Context, d *DB, id billing.AccountID, work func(*Op) (T, error)) (T, error) {
	return Read(ForCustomers(ctx), d, func(o *Op) (T, error) {
		if _, err := o.Account(id); err != nil {
			return *new(T), err
		}
		return work(o)
	})
}

// ReadAcrossAccounts runs a read that spans the accounts. A customer gets an empty result.
func ReadAcrossAccounts[T any](ctx context.Context, d *DB, work func(*Op) (T, error)) (T, error) {
	if ActorOf(ctx).IsCustomer() {
		return *new(T), nil
	}
	return Read(ctx, d, work)
}

// WriteWithAccessLock runs one change to users or their credentials at a time, so that what it has checked, like who
// else is an owner, stays true until it commits.
func WriteWithAccessLock[T any](ctx context.Context, d *DB, work func(*Op) (T, error)) (T, error) {
	return Write(ctx, d, func(o *Op) (T, error) {
		if err := o.Hold("access"); err != nil {
			return *new(T), err
		}
		return work(o)
	})
}
