package store

import (
	"context"
	"fmt"
	"time"

	"meterbook/billing"
	"meterbook/store/internal/access"
)

// How many tries a window allows. The limit on passwords for an address is high,
// so that a stranger cannot cheaply lock its owner out.
const (
	throttleWindow       = 15 * time.Minute
	triesByClientHere    = 10
	triesByClient        = 50
	triesByAddress       = 100
	codesByUser          = 5
	mailsByClient        = 20
	mailsByAddress       = 3
	invitationsByAccount = 30
	providerByClient     = 200
)

// ErrThrottled does not say whether an address exists.
var ErrThrottled = &billing.Error{Code: billing.Busy, Message: "there have been too many tries; wait 15 minutes"}

type throttle struct {
	name  string
	tries int
}

func passwordLimits(email billing.Email, client string) []throttle {
	return []throttle{
		{"client " + client, triesByClient}, {"client " + client + " address " + string(email), triesByClientHere}, {"address " + string(email), triesByAddress},
	}
}

func codeLimit(u billing.User) throttle {
	return throttle{fmt.Sprint("codes ", u.ID, u.Email), codesByUser}
}

// attempt counts a try before it is made, so that tries at the same moment all count.
func (s *Store) attempt(ctx context.Context, limits ...throttle) error {
	allowed, err := write(ctx, s, func(o *op) (bool, error) {
		for _, t := range limits {
			if count, err := access.Attempt(o.Tx, t.name, realTime(), throttleWindow); err != nil || count > t.tries {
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

// forgive takes back a try that was right.
func (o *op) forgive(limits ...throttle) error {
	for _, t := range limits {
		if err := access.Forgive(o.Tx, t.name); err != nil {
			return err
		}
	}
	return nil
}
