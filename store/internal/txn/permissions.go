package txn

import (
	"context"

	"meterbook/billing"
	"meterbook/store/db"
)

// Every operation is closed to customers unless it opens itself with ForCustomers or ForAnyone. The check is
// made where a transaction begins, so a new operation is closed by default.

// The refusals of a customer actor. Like another customer's things, the operations do not exist for them.
var (
	errStaffOnly = &billing.Error{Code: billing.NotFound, Message: "this operation is not available to customers"}
	errReadOnly  = &billing.Error{Code: billing.NotFound, Message: "this operation is not available to viewers"}
)

// audience is who may run an operation.
type audience int

const (
	staffOnly audience = iota
	customers
	anyone
)

type audienceKey struct{}

// ForCustomers opens an operation to customers, and to viewers among them if it only reads. The operation must
// confine them to their own account, with Op.Account, Op.CanSee or Op.Scope.
func ForCustomers(ctx context.Context) context.Context {
	return context.WithValue(ctx, audienceKey{}, customers)
}

// ForAnyone opens an operation that is public, or that checks a password or a token of its own. Signing in
// consists of such operations, so their reads have priority, and must be short.
func ForAnyone(ctx context.Context) context.Context {
	return context.WithValue(db.WithPriority(ctx), audienceKey{}, anyone)
}

// Authorize refuses a transaction that the context's actor may not run.
func Authorize(ctx context.Context, mode db.Mode) error {
	actor := ActorOf(ctx)
	openTo, _ := ctx.Value(audienceKey{}).(audience)
	switch {
	case !actor.IsCustomer() || openTo == anyone:
		return nil
	case openTo == staffOnly:
		return errStaffOnly
	case actor.ReadOnly && mode != db.Read:
		return errReadOnly
	}
	return nil
}

// Privileged lifts a customer's restrictions, and keeps their name for the audit log. It is for the server's own
// steps in a request that has been authorized already, such as recording what Stripe answered.
func Privileged(ctx context.Context) context.Context {
	return As(ctx, Actor{Name: ActorOf(ctx).Name})
}

// CanSee reports whether the actor may see what belongs to an account.
func (o *Op) CanSee(account billing.AccountID) bool {
	return o.Actor.Account == "" || o.Actor.Account == account
}

// Scope returns the account that a list should show: a customer's own, or else the one that was asked for.
func (o *Op) Scope(account billing.AccountID) billing.AccountID {
	if o.Actor.Account != "" {
		return o.Actor.Account
	}
	return account
}
