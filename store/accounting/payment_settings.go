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
	// These two are real times.
	stripeHeard settings.Key[time.Time] = "stripe_heard"
	stripeRead  settings.Key[time.Time] = "stripe_read"
)

var errNoStripe = billing.Refuse(billing.Because(payment.NotConnected, "card payments are not set up"))

// stripe returns the settings. They have no key unless this database may use it, however it got there.
func stripe(o *txn.Op) (payment.Settings, error) {
	s, err := stripeSetting.Get(o.Tx)
	if s.Check(o.IsSandbox()) != nil {
		s.Key, s.SigningSecret = "", ""
	}
	return s, err
}

func connectedStripe(o *txn.Op) (payment.Settings, error) {
	s, err := stripe(o)
	if err == nil && s.Key == "" {
		err = errNoStripe
	}
	return s, err
}

// StripeSettings returns them with their secrets, or a refusal if Stripe is not connected.
func (s *Service) StripeSettings(ctx context.Context) (payment.Settings, error) {
	return txn.Read(ctx, s.db, connectedStripe)
}

// StripeStatus returns what the console may show of the connection.
func (s *Service) StripeStatus(ctx context.Context) (payment.Status, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (status payment.Status, err error) {
		with, err := stripe(o)
		if err != nil {
			return status, err
		}
		status = payment.Status{Connected: with.Key != "", Signed: with.SigningSecret != "", Minimums: with.Minimums}
		if status.HeardAt, err = stripeHeard.Get(o.Tx); err != nil {
			return status, err
		}
		status.ReadAt, err = stripeRead.Get(o.Tx)
		return status, err
	})
}

// MergeStripeSettings fills in the secrets that were left empty from those in use, and checks the result.
func (s *Service) MergeStripeSettings(ctx context.Context, typed payment.Settings) (payment.Settings, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (payment.Settings, error) {
		old, err := stripe(o)
		typed.Key, typed.SigningSecret = cmp.Or(typed.Key, old.Key), cmp.Or(typed.SigningSecret, old.SigningSecret)
		return typed, cmp.Or(err, typed.Check(o.IsSandbox()))
	})
}

// ConnectStripe stores the settings.
func (s *Service) ConnectStripe(ctx context.Context, with payment.Settings) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		old, err := stripe(o)
		if err := cmp.Or(err, with.Check(o.IsSandbox())); err != nil {
			return err
		}
		if old.SigningSecret != with.SigningSecret {
			if err := stripeHeard.Put(o.Tx, time.Time{}); err != nil {
				return err
			}
		}
		if err := stripeSetting.Put(o.Tx, with); err != nil {
			return err
		}
		return o.Audit("stripe.connect", "", "Stripe", "%s", with.Minimums)
	})
}

// DisconnectStripe forgets the secrets. Saved cards stay, but are not tried.
func (s *Service) DisconnectStripe(ctx context.Context) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		old, err := stripe(o)
		if err != nil {
			return err
		}
		if err := stripeSetting.Put(o.Tx, payment.Settings{Minimums: old.Minimums}); err != nil {
			return err
		}
		return o.Audit("stripe.disconnect", "", "Stripe", "")
	})
}

// ReportStripeKey alerts the staff, once a day, that Stripe refuses the key.
func (s *Service) ReportStripeKey(ctx context.Context, detail string) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		return messaging.AlertDaily(o, notice.StripeKeyRefused, notice.Facts{Detail: detail})
	})
}
