package messaging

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
	"meterbook/store/internal/txn"
	"meterbook/store/internal/webhooks"
)

const maxEndpoints = 20

// AddEndpoint adds an address for webhooks, and returns it with its new signing secret.
func (s *Service) AddEndpoint(ctx context.Context, url string, types []webhook.Type) (webhook.Endpoint, error) {
	e := webhook.Endpoint{URL: url, Types: types, Secret: newSigningSecret()}
	if err := e.Check(); err != nil {
		return e, err
	}
	return txn.Transact(ctx, s.db, db.WriteAlone, func(o *txn.Op) (webhook.Endpoint, error) {
		if all, err := webhooks.Endpoints(o.Tx); err != nil || len(all) >= maxEndpoints {
			return e, cmp.Or(err, billing.Invalidf("", "the limit of %d has been reached; remove one first", maxEndpoints))
		}
		if err := webhooks.InsertEndpoint(o.Tx, &e); err != nil {
			return e, err
		}
		return e, o.Audit("webhook.add", "", e.AuditName(), "%v", types)
	})
}

// Endpoints returns the webhook endpoints, oldest first.
func (s *Service) Endpoints(ctx context.Context) ([]webhook.Endpoint, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) ([]webhook.Endpoint, error) { return webhooks.Endpoints(o.Tx) })
}

func findEndpoint(o *txn.Op, id webhook.EndpointID) (webhook.Endpoint, error) {
	all, err := webhooks.Endpoints(o.Tx)
	if i := slices.IndexFunc(all, func(e webhook.Endpoint) bool { return e.ID == id }); i >= 0 {
		all[i].DropExpiredSecrets(txn.RealTime())
		return all[i], err
	}
	return webhook.Endpoint{}, cmp.Or(err, billing.Missing("endpoint", fmt.Sprint(id)))
}

// WebhookLog returns an endpoint, and a page of its messages: all, or those in one state.
func (s *Service) WebhookLog(
	ctx context.Context, id webhook.EndpointID, state notice.State, p billing.Paging,
) (e webhook.Endpoint, log billing.Page[webhook.Delivery], err error) {
	err = s.db.Transact(ctx, db.Read, func(o *txn.Op) (err error) {
		if e, err = findEndpoint(o, id); err == nil {
			log, err = webhooks.Deliveries(o.Tx, id, state, p)
		}
		return err
	})
	return e, log, err
}

// changeEndpoint runs and audits a change. It runs alone, so that no other transaction queues a
// message for an endpoint that is being removed.
func (s *Service) changeEndpoint(
	ctx context.Context, id webhook.EndpointID, action billing.Action, change func(*txn.Op) error,
) error {
	return s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error {
		e, err := findEndpoint(o, id)
		if err == nil {
			err = change(o)
		}
		if err != nil {
			return err
		}
		return o.Audit(action, "", e.AuditName(), "")
	})
}

// changeEndpointAndResume is changeEndpoint that also cancels any wait that the endpoint has asked for.
func (s *Service) changeEndpointAndResume(
	ctx context.Context, id webhook.EndpointID, action billing.Action, change func(*txn.Op) error,
) error {
	return s.changeEndpoint(ctx, id, action, func(o *txn.Op) error {
		if err := webhooks.SetNotBefore(o.Tx, id, time.Time{}); err != nil {
			return err
		}
		return change(o)
	})
}

// RemoveEndpoint deletes a webhook endpoint, with its log.
func (s *Service) RemoveEndpoint(ctx context.Context, id webhook.EndpointID) error {
	return s.changeEndpoint(ctx, id, "webhook.remove", func(o *txn.Op) error { return webhooks.DeleteEndpoint(o.Tx, id) })
}

// EnableEndpoint starts or stops sending to an endpoint. While it is disabled, its messages wait.
func (s *Service) EnableEndpoint(ctx context.Context, id webhook.EndpointID, enabled bool) error {
	if enabled {
		return s.changeEndpointAndResume(ctx, id, "webhook.enable", func(o *txn.Op) error {
			return webhooks.SetDisabled(o.Tx, id, time.Time{})
		})
	}
	return s.changeEndpoint(ctx, id, "webhook.disable", func(o *txn.Op) error {
		return webhooks.SetDisabled(o.Tx, id, o.Now)
	})
}

// PingEndpoint queues a test message for an endpoint.
func (s *Service) PingEndpoint(ctx context.Context, id webhook.EndpointID) error {
	return s.changeEndpoint(ctx, id, "webhook.ping", func(o *txn.Op) error {
		return queueWebhook(o, id, webhook.Ping, struct{}{})
	})
}

// ReplayWebhooks sends one of an endpoint's messages again. With a zero id it sends all that have not arrived.
func (s *Service) ReplayWebhooks(ctx context.Context, id webhook.EndpointID, one webhook.DeliveryID) error {
	return s.changeEndpointAndResume(ctx, id, "webhook.replay", func(o *txn.Op) error {
		return webhooks.Replay(o.Tx, id, one, o.Now)
	})
}
