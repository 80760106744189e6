package accounting

import (
	"cmp"
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/payment"
	"meterbook/store/db"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

const (
	stripeSetting settings.SecretKey[payment.Settings] = "stripe"
	// These two are real times, even in a sandbox.
	stripeWebhookAt    settings.Key[time.Time] = "stripe_heard"
	stripeEventsReadAt settings.Key[time.Time] = "stripe_read"
)

var errNoStripe = billing.Refuse(billing.Because(payment.NotConnected, "card payments are not set up"))

// loadStripe returns the Stripe settings. They have no key if the stored one is of the wrong mode for this database.
func loadStripe(o *txn.Op) (payment.Settings, error) {
	s, err := stripeSetting.Get(o.Tx)
	if s.Check(o.IsSandbox()) != nil {
		s.Key, s.SigningSecret = "", ""
	}
	return s, err
}

// requireStripe returns the Stripe settings, or a refusal if Stripe is not connected.
func requireStripe(o *txn.Op) (payment.Settings, error) {
	s, err := loadStripe(o)
	if err == nil && s.Key == "" {
		err = errNoStripe
	}
	return s, err
}

// StripeSettings returns the Stripe settings with their secrets, or a refusal if Stripe is not connected.
func (s *Service) StripeSettings(ctx context.Context) (payment.Settings, error) {
	return txn.Read(ctx, s.db, requireStripe)
}

// StripeStatus returns the state of the connection to Stripe, without its secrets.
func (s *Service) StripeStatus(ctx context.Context) (payment.Status, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (status payment.Status, err error) {
		stripe, err := loadStripe(o)
		if err != nil {
			return status, err
		}
		status = payment.Status{Connected: stripe.Key != "", Signed: stripe.SigningSecret != "", Minimums: stripe.Minimums}
		if status.HeardAt, err = stripeWebhookAt.Get(o.Tx); err != nil {
			return status, err
		}
		status.ReadAt, err = stripeEventsReadAt.Get(o.Tx)
		return status, err
	})
}

// MergeStripeSettings fills in the secrets that were left empty from those in use, and checks the result.
func (s *Service) MergeStripeSettings(ctx context.Context, typed payment.Settings) (payment.Settings, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (payment.Settings, error) {
		old, err := loadStripe(o)
		typed.Key = cmp.Or(typed.Key, old.Key)
		typed.SigningSecret = cmp.Or(typed.SigningSecret, old.SigningSecret)
		return typed, cmp.Or(err, typed.Check(o.IsSandbox()))
	})
}

// ConnectStripe validates and stores the Stripe settings.
func (s *Service) ConnectStripe(ctx context.Context, stripe payment.Settings) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		old, err := loadStripe(o)
		if err := cmp.Or(err, stripe.Check(o.IsSandbox())); err != nil {
			return err
		}
		if old.SigningSecret != stripe.SigningSecret {
			if err := stripeWebhookAt.Put(o.Tx, time.Time{}); err != nil {
				return err
			}
		}
		if err := stripeSetting.Put(o.Tx, stripe); err != nil {
			return err
		}
		return o.Audit("stripe.connect", "", "Stripe", "%s", stripe.Minimums)
	})
}

// DisconnectStripe deletes the Stripe secrets. Saved cards stay, but are not charged.
func (s *Service) DisconnectStripe(ctx context.Context) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		old, err := loadStripe(o)
		if err != nil {
			return err
		}
		if err := stripeSetting.Put(o.Tx, payment.Settings{Minimums: old.Minimums}); err != nil {
			return err
		}
		return o.Audit("stripe.disconnect", "", "Stripe", "")
	})
}

// ReportStripeKey alerts the staff, once a day, that Stripe rejects the API key.
func (s *Service) ReportStripeKey(ctx context.Context, detail string) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		return messaging.AlertDaily(o, notice.StripeKeyRefused, notice.Facts{Detail: detail})
	})
}
