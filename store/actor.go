package store

import (
	"context"

	"meterbook/store/internal/txn"
)

// What every subject's operations share.
type (
	// Actor is who an operation is done for.
	Actor = txn.Actor
	// IdempotencyKey lets a request that moves money be sent again safely. It may be empty.
	IdempotencyKey = txn.IdempotencyKey
	// Done is what one run of a job did.
	Done = txn.JobResult
)

// ErrThrottled says that there have been too many tries, and not whether an address exists.
var ErrThrottled = txn.ErrThrottled

// As returns a context whose operations are done for the actor.
func As(ctx context.Context, a Actor) context.Context { return txn.As(ctx, a) }

// Privileged lifts a customer's restrictions, and keeps their name for the audit log. It is for the server's own
// steps in a request that has been authorized already, such as recording what Stripe answered.
func Privileged(ctx context.Context) context.Context { return txn.Privileged(ctx) }
