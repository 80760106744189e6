package store

import (
	"context"
	"fmt"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/audit"
)

// Actor is who an operation is done for.
type Actor struct {
	Name string // For the audit log.
	// Account confines a customer: whatever belongs to another does not exist for them.
	Account billing.AccountID
	Key     billing.KeyID // The API key, if the actor has come with one.
	// ReadOnly keeps a customer from changing their account.
	ReadOnly bool
}

func (a Actor) isCustomer() bool { return a.Account != "" }

type actorKey struct{}

// As returns a context whose operations are done for the actor.
func As(ctx context.Context, a Actor) context.Context { return context.WithValue(ctx, actorKey{}, a) }

func actorOf(ctx context.Context) Actor {
	if a, ok := ctx.Value(actorKey{}).(Actor); ok {
		return a
	}
	return Actor{Name: systemName}
}

const systemName = "system"

// asSystem is for work on every account, whoever of the staff set it off.
func asSystem(ctx context.Context) context.Context { return asService(ctx, systemName) }

// asService names another actor in the audit log. A customer stays a customer, so they gain nothing by it.
func asService(ctx context.Context, name string) context.Context {
	if actorOf(ctx).isCustomer() {
		return ctx
	}
	return As(ctx, Actor{Name: name})
}

// staffList reads a list that spans the accounts. A customer finds it empty.
func staffList[T any](ctx context.Context, s *Store, list func(*op) (billing.Page[T], error)) (billing.Page[T], error) {
	return staffRead(ctx, s, list)
}

// staffRead is staffList for anything else that spans them.
func staffRead[T any](ctx context.Context, s *Store, work func(*op) (T, error)) (T, error) {
	if actorOf(ctx).isCustomer() {
		return *new(T), nil
	}
	return read(ctx, s, work)
}

func (o *op) sees(account billing.AccountID) bool {
	return o.actor.Account == "" || o.actor.Account == account
}

// within narrows a list's account, which may be empty for all, to the actor's own.
func (o *op) within(account billing.AccountID) billing.AccountID {
	if o.actor.Account != "" {
		return o.actor.Account
	}
	return account
}

// audit notes a change to money, prices or access, in the transaction that makes it.
func (o *op) audit(action billing.Action, account billing.AccountID, subject, format string, args ...any) error {
	return audit.Append(o.Tx, billing.Deed{
		At: o.now, Actor: o.actor.Name, Action: action, Account: account, Subject: subject, Detail: fmt.Sprintf(format, args...),
	})
}

// NoteViewing writes to the audit log that one of the staff has opened an account's portal.
func (s *Store) NoteViewing(ctx context.Context, account billing.AccountID) error {
	return s.run(ctx, db.Write, func(o *op) error { return o.audit("portal.view", account, "", "") })
}

// AuditFilter narrows the audit log.
type AuditFilter = audit.Filter

// Audit returns a page of the audit log.
func (s *Store) Audit(ctx context.Context, f AuditFilter, p billing.Paging) (billing.Page[billing.Deed], error) {
	ctx = forCustomers(ctx)
	return read(ctx, s, func(o *op) (billing.Page[billing.Deed], error) {
		f.Account = o.within(f.Account)
		return audit.List(o.Tx, f, p)
	})
}
