package messaging

import (
	"context"
	"crypto/rand"
	"encoding/json"
	mathrand "math/rand/v2"
	"slices"
	"time"

	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	"meterbook/billing/webhook"
	"meterbook/store/db"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/webhooks"
)

// listeners returns the endpoints that want a type. They are read once for each operation.
func listeners(o *txn.Op, t webhook.Type) (_ []webhook.Endpoint, err error) {
	if o.Endpoints == nil {
		all, err := webhooks.Endpoints(o.Tx)
		if err != nil {
			return nil, err
		}
		o.Endpoints = &all
	}
	return slices.DeleteFunc(slices.Clone(*o.Endpoints), func(e webhook.Endpoint) bool { return !slices.Contains(e.Types, t) }), nil
}

// EmitWebhook queues a webhook in the transaction that causes it.
func EmitWebhook[T webhook.Payload](o *txn.Op, t webhook.Type, payload T) error {
	endpoints, err := listeners(o, t)
	for i := 0; i < len(endpoints) && err == nil; i++ {
		err = queueWebhook(o, endpoints[i].ID, t, payload)
	}
	return err
}

func queueWebhook[T webhook.Payload](o *txn.Op, to webhook.EndpointID, t webhook.Type, payload T) error {
	text, err := json.Marshal(payload)
	if err != nil {
		return err
	}
	return webhooks.Enqueue(o.Tx, webhook.Delivery{Endpoint: to, MessageID: "msg_" + rand.Text(), Type: t, At: o.Now, Payload: string(text)})
}

func EmitResourceWebhook(o *txn.Op, before, after resources.Row) error {
	if t, payload, needed := webhook.OfResource(before.Resource, after.Resource); needed {
		return EmitWebhook(o, t, payload)
	}
	return nil
}

// EmitSubscriptionWebhook is called before the change is written, in order to see whether it is one.
func EmitSubscriptionWebhook(o *txn.Op, s subscription.Subscription, isNew bool) error {
	if endpoints, err := listeners(o, webhook.SubscriptionChanged); err != nil || len(endpoints) == 0 {
		return err
	}
	if !isNew {
		if before, err := subscriptions.Get(o.Tx, s.ID); err != nil || webhook.OfSubscription(before) == webhook.OfSubscription(s) {
			return err
		}
	}
	return EmitWebhook(o, webhook.SubscriptionChanged, webhook.OfSubscription(s))
}

// attemptLease outlasts one attempt. If the worker dies, it is made again after this.
const attemptLease = time.Minute

// LeaseWebhook returns an endpoint's next message, if one is due, and hides it from other workers.
func (s *Service) LeaseWebhook(ctx context.Context, id webhook.EndpointID) (d webhook.Delivery, found bool, err error) {
	// Looking first keeps an idle endpoint from taking the writer.
	err = s.db.Transact(ctx, db.Read, func(o *txn.Op) (err error) { d, found, err = webhooks.NextDue(o.Tx, id, o.Now); return err })
	if err != nil || !found {
		return d, false, err
	}
	found, err = txn.Write(ctx, s.db, func(o *txn.Op) (bool, error) { return webhooks.Lease(o.Tx, d, o.Now.Add(attemptLease)) })
	return d, found, err
}

// RecordWebhookAttempt records an attempt, and plans the next if it failed. Gone disables the endpoint,
// and a failure that names a wait holds back all its messages.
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

// webhookLogTime is how long a message can be seen and replayed.
const webhookLogTime = 30 * 24 * time.Hour

// PruneWebhooks deletes the messages that are too old to keep.
func (s *Service) PruneWebhooks(ctx context.Context) (done txn.JobResult, err error) {
	for more := true; more && err == nil; {
		more, err = txn.Write(ctx, s.db, func(o *txn.Op) (bool, error) { return webhooks.Prune(o.Tx, o.Now.Add(-webhookLogTime)) })
	}
	return done, err
}
