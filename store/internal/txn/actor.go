package txn

import (
	"context"

	"meterbook/billing"
)

// Actor is who an operation is done for.
type Actor struct {
	Name string // For the audit log.
	// Account confines a customer: whatever belongs to another does not exist for them.
	Account billing.AccountID
	Key     billing.KeyID // The API key, if the actor has come with one.
	// ReadOnly keeps a customer from changing their account.
	ReadOnly bool
	// PortalLink says that a customer came by a portal link, which cannot change who owns the account.
	PortalLink bool
}

// IsCustomer reports whether the actor is confined to one account.
func (a Actor) IsCustomer() bool { return a.Account != "" }

type actorKey struct{}

// As returns a context whose operations are done for the actor.
func As(ctx context.Context, a Actor) context.Context { return context.WithValue(ctx, actorKey{}, a) }

// ActorOf returns the context's actor, or the system if it has none.
func ActorOf(ctx context.Context) Actor {
	if a, ok := ctx.Value(actorKey{}).(Actor); ok {
		return a
	}
	return Actor{Name: systemName}
}

const systemName = "system"

// AsSystem returns a context for work on every account, whichever staff member started it.
func AsSystem(ctx context.Context) context.Context { return AsService(ctx, systemName) }

// AsService names another actor in the audit log. A customer stays a customer, so they gain nothing by it.
func AsService(ctx context.Context, name string) context.Context {
	if ActorOf(ctx).IsCustomer() {
		return ctx
	}
	return As(ctx, Actor{Name: name})
}
