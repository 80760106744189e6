package txn

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/store/internal/access"
)

const throttleWindow = 15 * time.Minute

// ErrThrottled says that there have been too many attempts, and not whether an address exists.
var ErrThrottled = &billing.Error{Code: billing.Busy, Message: "too many attempts; try again in 15 minutes"}

// RateLimit allows Max attempts under a name in each throttle window.
type RateLimit struct {
	Name string
	Max  int
}

// Throttle counts an attempt before it is made, so that concurrent attempts all count. It returns
// ErrThrottled if any limit is exceeded.
func (d *DB) Throttle(ctx context.Context, limits ...RateLimit) error {
	allowed, err := Write(ctx, d, func(o *Op) (bool, error) {
		for _, limit := range limits {
			count, err := access.CountAttempt(o.Tx, limit.Name, RealTime(), throttleWindow)
			if err != nil || count > limit.Max {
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

// UncountAttempt takes back an attempt that Throttle counted and that turned out to be valid.
func (o *Op) UncountAttempt(limits ...RateLimit) error {
	for _, limit := range limits {
		if err := access.UncountAttempt(o.Tx, limit.Name); err != nil {
			return err
		}
	}
	return nil
}
