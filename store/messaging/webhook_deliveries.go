package messaging

import (
	"context"
	mathrand "math/rand/v2"
	"time"

	"meterbook/billing/notice"
	"meterbook/billing/webhook"
	"meterbook/store/db"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/webhooks"
)

// attemptLease outlasts one attempt. If the worker dies, it is made again after this.
const attemptLease = time.Minute

// LeaseWebhook returns an endpoint's next message, if one is due, and hides it from other workers.
func (s *Service) LeaseWebhook(ctx context.Context, id webhook.EndpointID) (d webhook.Delivery, found bool, err error) {
	// Looking first keeps an idle endpoint from taking the write lock.
	err = s.db.Transact(ctx, db.Read, func(o *txn.Op) (err error) {
		d, found, err = webhooks.NextDue(o.Tx, id, o.Now)
		return err
	})
	if err != nil || !found {
		return d, false, err
	}
	found, err = txn.Write(ctx, s.db, func(o *txn.Op) (bool, error) {
		return webhooks.Lease(o.Tx, d, o.Now.Add(attemptLease))
	})
	return d, found, err
}

// RecordWebhookAttempt records an attempt, and schedules a retry if it failed. Gone disables the endpoint, and a
// failure with a Retry-After holds back all its messages.
func (s *Service) RecordWebhookAttempt(ctx context.Context, d webhook.Delivery, failure error, gone bool) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		tried := d
		tried.RecordAttempt(failure, o.Now, mathrand.Float64())
		if wait := notice.RetryAfter(failure); wait > 0 {
			if err := webhooks.SetNotBefore(o.Tx, d.Endpoint, o.Now.Add(wait)); err != nil {
				return err
			}
		}
		if err := webhooks.Save(o.Tx, tried); err != nil || !gone && tried.State != notice.Failed {
			return err
		}
		if gone {
			if err := webhooks.SetDisabled(o.Tx, d.Endpoint, o.Now); err != nil {
				return err
			}
		}
		return AlertDaily(o, notice.WebhookFailed, notice.Facts{Detail: tried.Error})
	})
}

// webhookRetention is how long a message can be seen and replayed.
const webhookRetention = 30 * 24 * time.Hour

// PruneWebhooks deletes the messages that are too old to keep.
func (s *Service) PruneWebhooks(ctx context.Context) (done txn.JobResult, err error) {
	for more := true; more && err == nil; {
		more, err = txn.Write(ctx, s.db, func(o *txn.Op) (bool, error) {
			return webhooks.Prune(o.Tx, o.Now.Add(-webhookRetention))
		})
	}
	return done, err
}
