package txn

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/store/internal/access"
)

// WriteWithAccessLock runs one change to users or their sign-ins at a time, so that
// what it has checked, like who else is an owner, stays true until it commits.
func WriteWithAccessLock[T any](ctx context.Context, s *DB, work func(*Op) (T, error)) (T, error) {
	return Write(ctx, s, func(o *Op) (T, error) {
		if err := o.Hold("access"); err != nil {
			return *new(T), err
		}
		return work(o)
	})
}

const throttleWindow = 15 * time.Minute

// ErrThrottled does not say whether an address exists.
var ErrThrottled = &billing.Error{Code: billing.Busy, Message: "too many attempts; try again in 15 minutes"}

type RateLimit struct {
	Name string
	Max  int
}

// Throttle counts a try before it is made, so that tries at the same moment all count.
func (s *DB) Throttle(ctx context.Context, limits ...RateLimit) error {
	allowed, err := Write(ctx, s, func(o *Op) (bool, error) {
		for _, t := range limits {
			if count, err := access.CountAttempt(o.Tx, t.Name, RealTime(), throttleWindow); err != nil || count > t.Max {
				return false, err
			}
		}
		return true, nil
	})
	if err == nil && !allowed {
		return ErrThrottled
	}
	return err
}

// UncountAttempt takes back a try that was right.
func (o *Op) UncountAttempt(limits ...RateLimit) error {
	for _, t := range limits {
		if err := access.UncountAttempt(o.Tx, t.Name); err != nil {
			return err
		}
	}
	return nil
}
