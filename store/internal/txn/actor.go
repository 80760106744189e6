package txn

import (
	"context"
	"fmt"

	"meterbook/billing"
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

func (a Actor) IsCustomer() bool { return a.Account != "" }

type actorKey struct{}

// As returns a context whose operations are done for the actor.
func As(ctx context.Context, a Actor) context.Context { return context.WithValue(ctx, actorKey{}, a) }

func ActorOf(ctx context.Context) Actor {
	if a, ok := ctx.Value(actorKey{}).(Actor); ok {
		return a
	}
	return Actor{Name: systemName}
}

const systemName = "system"

// AsSystem is for work on every account, whoever of the staff set it off.
func AsSystem(ctx context.Context) context.Context { return AsService(ctx, systemName) }

// AsService names another actor in the audit log. A customer stays a customer, so they gain nothing by it.
func AsService(ctx context.Context, name string) context.Context {
	if ActorOf(ctx).IsCustomer() {
		return ctx
	}
	return As(ctx, Actor{Name: name})
}

// ReadAcrossAccounts runs a read that spans the accounts. A customer gets an empty result.
func ReadAcrossAccounts[T any](ctx context.Context, s *DB, work func(*Op) (T, error)) (T, error) {
	if ActorOf(ctx).IsCustomer() {
		return *new(T), nil
	}
	return Read(ctx, s, work)
}

func (o *Op) CanSee(account billing.AccountID) bool {
	return o.Actor.Account == "" || o.Actor.Account == account
}

// Scope narrows a list's account, which may be empty for all, to the actor's own.
func (o *Op) Scope(account billing.AccountID) billing.AccountID {
	if o.Actor.Account != "" {
		return o.Actor.Account
	}
	return account
}

// Audit notes a change to money, prices or access, in the transaction that makes it.
func (o *Op) Audit(action billing.Action, account billing.AccountID, subject, format string, args ...any) error {
	return audit.Append(o.Tx, billing.AuditEntry{
		At: o.Now, Actor: o.Actor.Name, Action: action, Account: account, Subject: subject, Detail: fmt.Sprintf(format, args...),
	})
}
