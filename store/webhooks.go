package store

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
	"meterbook/store/internal/hooks"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
)

// listeners returns the endpoints that want a type. They are read once for each operation.
func (o *op) listeners(t webhook.Type) (_ []webhook.Endpoint, err error) {
	if o.endpoints == nil {
		all, err := hooks.Endpoints(o.Tx)
		if err != nil {
			return nil, err
		}
		o.endpoints = &all
	}
	return slices.DeleteFunc(slices.Clone(*o.endpoints), func(e webhook.Endpoint) bool { return !slices.Contains(e.Types, t) }), nil
}

// announce queues a webhook in the transaction that causes it.
func announce[T webhook.Payload](o *op, t webhook.Type, payload T) error {
	endpoints, err := o.listeners(t)
	for i := 0; i < len(endpoints) && err == nil; i++ {
		err = queueWebhook(o, endpoints[i].ID, t, payload)
	}
	return err
}

func queueWebhook[T webhook.Payload](o *op, to webhook.EndpointID, t webhook.Type, payload T) error {
	text, err := json.Marshal(payload)
	if err != nil {
		return err
	}
	return hooks.Queue(o.Tx, webhook.Delivery{Endpoint: to, MessageID: "msg_" + rand.Text(), Type: t, At: o.now, Payload: string(text)})
}

func (o *op) announceResource(before, after resources.Row) error {
	if t, payload, needed := webhook.OfResource(before.Resource, after.Resource); needed {
		return announce(o, t, payload)
	}
	return nil
}

// announceSubscription is called before the change is written, in order to see whether it is one.
func (o *op) announceSubscription(s subscription.Subscription, isNew bool) error {
	if endpoints, err := o.listeners(webhook.SubscriptionChanged); err != nil || len(endpoints) == 0 {
		return err
	}
	if !isNew {
		if before, err := subscriptions.Get(o.Tx, s.ID); err != nil || webhook.OfSubscription(before) == webhook.OfSubscription(s) {
			return err
		}
	}
	return announce(o, webhook.SubscriptionChanged, webhook.OfSubscription(s))
}

func (c *customer) announceBalance(kind notice.Kind) error {
	if kind != notice.LowBalance && kind != notice.BalanceThreshold && kind != notice.Overdue {
		return nil
	}
	return announce(c.op, webhook.BalanceLow, webhook.Balance{Account: c.account.ID, Balance: c.account.Balance(), Currency: c.account.Currency, Notice: kind})
}

// attemptLease outlasts one attempt. If the worker dies, it is made again after this.
const attemptLease = time.Minute

// LeaseWebhook returns an endpoint's next message, if one is due, and hides it from other workers.
func (s *Store) LeaseWebhook(ctx context.Context, id webhook.EndpointID) (d webhook.Delivery, found bool, err error) {
	// Looking first keeps an idle endpoint from taking the writer.
	err = s.run(ctx, db.Read, func(o *op) (err error) { d, found, err = hooks.Due(o.Tx, id, o.now); return err })
	if err != nil || !found {
		return d, false, err
	}
	found, err = write(ctx, s, func(o *op) (bool, error) { return hooks.Lease(o.Tx, d, o.now.Add(attemptLease)) })
	return d, found, err
}

// WebhookTried records an attempt, and plans the next if it failed. Gone disables the endpoint,
// and a failure that names a wait holds back all its messages.
func (s *Store) WebhookTried(ctx context.Context, d webhook.Delivery, failure error, gone bool) error {
	return s.run(ctx, db.Write, func(o *op) error {
		tried := d
		tried.RecordAttempt(failure, o.now, mathrand.Float64())
		if wait := notice.RetryAfter(failure); wait > 0 {
			if err := hooks.SetNotBefore(o.Tx, d.Endpoint, o.now.Add(wait)); err != nil {
				return err
			}
		}
		if err := hooks.Save(o.Tx, tried); err != nil || !gone && tried.State != notice.Failed {
			return err
		}
		if gone {
			if err := hooks.SetDisabled(o.Tx, d.Endpoint, o.now); err != nil {
				return err
			}
		}
		return o.alertDaily(notice.WebhookFailed, notice.Facts{Detail: tried.Error})
	})
}

// webhookLogTime is how long a message can be seen and replayed.
const webhookLogTime = 30 * 24 * time.Hour

// PruneWebhooks deletes the messages that are too old to keep.
func (s *Store) PruneWebhooks(ctx context.Context) (done Done, err error) {
	for more := true; more && err == nil; {
		more, err = write(ctx, s, func(o *op) (bool, error) { return hooks.Prune(o.Tx, o.now.Add(-webhookLogTime)) })
	}
	return done, err
}
