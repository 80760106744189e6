package messaging

import (
	"context"
	"crypto/rand"
	"encoding/base64"

	"meterbook/billing"
	"meterbook/billing/webhook"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/webhooks"
)

func newSigningSecret() billing.Secret {
	key := make([]byte, 32)
	_, _ = rand.Read(key) // It never fails.
	return billing.Secret("whsec_" + base64.StdEncoding.EncodeToString(key))
}

// RotateEndpointSecret gives an endpoint a new signing secret, and returns the endpoint with it.
// The old secret signs too for webhook.SecretOverlap, in real time.
func (s *Service) RotateEndpointSecret(ctx context.Context, id webhook.EndpointID) (e webhook.Endpoint, err error) {
	err = s.changeEndpoint(ctx, id, "webhook.rotate", func(o *txn.Op) (err error) {
		if e, err = findEndpoint(o, id); err != nil {
			return err
		}
		if err := e.Rotate(newSigningSecret(), txn.RealTime()); err != nil {
			return err
		}
		return webhooks.SaveSecrets(o.Tx, e)
	})
	return e, err
}

// ExpireOldEndpointSecrets ends the overlap after a rotation, so that only the current secret signs.
func (s *Service) ExpireOldEndpointSecrets(ctx context.Context, id webhook.EndpointID) error {
	return s.changeEndpoint(ctx, id, "webhook.expire", func(o *txn.Op) error {
		e, err := findEndpoint(o, id)
		if err != nil {
			return err
		}
		e.OldSecrets = nil
		return webhooks.SaveSecrets(o.Tx, e)
	})
}
