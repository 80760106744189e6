package store

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/webhook"
	"meterbook/store/db"
	"meterbook/store/internal/hooks"
)

const maxEndpoints = 20

// AddEndpoint adds an address for webhooks, and returns it with its new signing secret.
func (s *Store) AddEndpoint(ctx context.Context, url string, types []webhook.Type) (webhook.Endpoint, error) {
	e := webhook.Endpoint{URL: url, Types: types, Secret: newSigningSecret()}
	if err := e.Check(); err != nil {
		return e, err
	}
	return answer(ctx, s, db.WriteAlone, func(o *op) (webhook.Endpoint, error) {
		if all, err := hooks.Endpoints(o.Tx); err != nil || len(all) >= maxEndpoints {
			return e, cmp.Or(err, billing.Invalidf("", "there can be at most %d; remove one first", maxEndpoints))
		}
		if err := hooks.InsertEndpoint(o.Tx, &e); err != nil {
			return e, err
		}
		return e, o.audit("webhook.add", "", e.AuditName(), "%v", types)
	})
}

// Endpoints returns them all, oldest first.
func (s *Store) Endpoints(ctx context.Context) ([]webhook.Endpoint, error) {
	return read(ctx, s, func(o *op) ([]webhook.Endpoint, error) { return hooks.Endpoints(o.Tx) })
}

func (o *op) endpoint(id webhook.EndpointID) (webhook.Endpoint, error) {
	all, err := hooks.Endpoints(o.Tx)
	if i := slices.IndexFunc(all, func(e webhook.Endpoint) bool { return e.ID == id }); i >= 0 {
		all[i].DropExpiredSecrets(realTime())
		return all[i], err
	}
	return webhook.Endpoint{}, cmp.Or(err, billing.Missing("endpoint", fmt.Sprint(id)))
}

// WebhookLog returns an endpoint, and a page of its messages: all, or those in one state.
func (s *Store) WebhookLog(ctx context.Context, id webhook.EndpointID, state notice.State, p billing.Paging) (e webhook.Endpoint, log billing.Page[webhook.Delivery], err error) {
	err = s.run(ctx, db.Read, func(o *op) (err error) {
		if e, err = o.endpoint(id); err == nil {
			log, err = hooks.Log(o.Tx, id, state, p)
		}
		return err
	})
	return e, log, err
}

// changeEndpoint runs alone, so that no other transaction queues a message for an endpoint that is going.
func (s *Store) changeEndpoint(ctx context.Context, id webhook.EndpointID, action billing.Action, change func(*op) error) error {
	return s.run(ctx, db.WriteAlone, func(o *op) error {
		e, err := o.endpoint(id)
		if err == nil {
			err = change(o)
		}
		if err != nil {
			return err
		}
		return o.audit(action, "", e.AuditName(), "")
	})
}

// wakeEndpoint is changeEndpoint for when an admin wants messages sent now, whatever wait the endpoint has asked for.
func (s *Store) wakeEndpoint(ctx context.Context, id webhook.EndpointID, action billing.Action, change func(*op) error) error {
	return s.changeEndpoint(ctx, id, action, func(o *op) error {
		if err := hooks.SetNotBefore(o.Tx, id, time.Time{}); err != nil {
			return err
		}
		return change(o)
	})
}

// RemoveEndpoint deletes one, with its log.
func (s *Store) RemoveEndpoint(ctx context.Context, id webhook.EndpointID) error {
	return s.changeEndpoint(ctx, id, "webhook.remove", func(o *op) error { return hooks.DeleteEndpoint(o.Tx, id) })
}

// EnableEndpoint starts or stops sending. Messages wait meanwhile.
func (s *Store) EnableEndpoint(ctx context.Context, id webhook.EndpointID, enabled bool) error {
	if enabled {
		return s.wakeEndpoint(ctx, id, "webhook.enable", func(o *op) error { return hooks.SetDisabled(o.Tx, id, time.Time{}) })
	}
	return s.changeEndpoint(ctx, id, "webhook.disable", func(o *op) error { return hooks.SetDisabled(o.Tx, id, o.now) })
}

// PingEndpoint queues a message that only tests the way.
func (s *Store) PingEndpoint(ctx context.Context, id webhook.EndpointID) error {
	return s.changeEndpoint(ctx, id, "webhook.ping", func(o *op) error { return queueWebhook(o, id, webhook.Ping, struct{}{}) })
}

// ReplayWebhooks sends one of an endpoint's messages again or, for none, all that have not arrived.
func (s *Store) ReplayWebhooks(ctx context.Context, id webhook.EndpointID, one webhook.DeliveryID) error {
	return s.wakeEndpoint(ctx, id, "webhook.replay", func(o *op) error { return hooks.Replay(o.Tx, id, one, o.now) })
}
