package txn

import (
	"context"
	"fmt"
	"runtime/debug"
	"time"

	"meterbook/store/db"
)

// JobResult is what one run of a job did.
type JobResult struct {
	Count    int
	Failures []error // Each blocked only itself, and is tried again later.
}

// RetryDelay is how long an account waits for another attempt after its settlement or dunning has failed.
const RetryDelay = time.Hour

// RecoverInto turns a panic into an error. Defer it on a goroutine that has no handler or job above it to recover.
func RecoverInto(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%v\n%s", cause, debug.Stack())
	}
}

// TogetherOrAlone writes some items in one call or, if that fails, each alone, so that one bad item holds up no other.
// An item that fails alone goes to onFailure. A transient failure ends the work instead.
func TogetherOrAlone[T any](ctx context.Context, items []T, write func([]T) error, onFailure func(T, error) error) error {
	if len(items) == 0 {
		return nil
	}
	switch failure := write(items); {
	case failure == nil || db.IsTransient(failure) || ctx.Err() != nil:
		return failure
	case len(items) == 1:
		return onFailure(items[0], failure)
	}
	for i := range items {
		if err := TogetherOrAlone(ctx, items[i:i+1], write, onFailure); err != nil {
			return err
		}
	}
	return nil
}
