package txn

import (
	"fmt"
	"runtime/debug"
	"time"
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
