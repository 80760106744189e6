package messaging

import (
	"crypto/rand"
	"encoding/json"
	"slices"

	"meterbook/billing/subscription"
	"meterbook/billing/webhook"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/webhooks"
)

// subscribedEndpoints returns the endpoints that subscribe to a type of webhook. They are read once for each operation.
func subscribedEndpoints(o *txn.Op, t webhook.Type) (_ []webhook.Endpoint, err error) {
	if o.Endpoints == nil {
		all, err := webhooks.Endpoints(o.Tx)
		if err != nil {
			return nil, err
		}
		o.Endpoints = &all
	}
	return slices.DeleteFunc(slices.Clone(*o.Endpoints), func(e webhook.Endpoint) bool {
		return !slices.Contains(e.Types, t)
	}), nil
}

// EmitWebhook queues a webhook in the transaction that causes it.
func EmitWebhook[T webhook.Payload](o *txn.Op, t webhook.Type, payload T) error {
	endpoints, err := subscribedEndpoints(o, t)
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
	return webhooks.Enqueue(o.Tx, webhook.Delivery{
		Endpoint: to, MessageID: "msg_" + rand.Text(), Type: t, At: o.Now, Payload: string(text),
	})
}

// EmitResourceWebhook queues the webhook for a change to a resource, if that change has one.
func EmitResourceWebhook(o *txn.Op, before, after resources.Row) error {
	if t, payload, needed := webhook.OfResource(before.Resource, after.Resource); needed {
		return EmitWebhook(o, t, payload)
	}
	return nil
}

// EmitSubscriptionWebhook queues a webhook if a subscription is new or differs from the stored one. It
// must be called before the change is written.
func EmitSubscriptionWebhook(o *txn.Op, s subscription.Subscription, isNew bool) error {
	if endpoints, err := subscribedEndpoints(o, webhook.SubscriptionChanged); err != nil || len(endpoints) == 0 {
		return err
	}
	if !isNew {
		before, err := subscriptions.Get(o.Tx, s.ID)
		if err != nil || webhook.OfSubscription(before) == webhook.OfSubscription(s) {
			return err
		}
	}
	return EmitWebhook(o, webhook.SubscriptionChanged, webhook.OfSubscription(s))
}
