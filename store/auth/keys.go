package auth

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

// CreateKey makes an API key and returns its secret, which is not stored and cannot be shown again.
func (s *Service) CreateKey(ctx context.Context, name string, scope billing.Scope) (billing.Secret, error) {
	if err := billing.CheckName("name", name); err != nil {
		return "", err
	}
	if scope != billing.EventsScope && scope != billing.ReadScope && scope != billing.FullScope {
		return "", billing.Invalidf("scope", "must be events, read or full")
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) (billing.Secret, error) {
		secret, err := access.InsertKey(o.Tx, billing.Key{Name: name, Scope: scope, CreatedAt: txn.RealTime()})
		if err != nil {
			return "", err
		}
		return secret, o.Audit("key.create", "", name, "%s", scope)
	})
}

// lastUsedInterval is how often a key's last use is recorded, so that a busy key does not cost a write
// for each request.
const lastUsedInterval = time.Minute

// Authenticate returns the key that has a secret, unless it has been revoked.
func (s *Service) Authenticate(ctx context.Context, secret billing.Secret) (key billing.Key, found bool, err error) {
	err = s.db.Raw.Run(ctx, db.SingleRead, func(tx *db.Tx) (err error) {
		key, found, err = access.FindKey(tx, secret)
		return err
	})
	if now := txn.RealTime(); found && now.Sub(key.LastUsedAt) > lastUsedInterval {
		// Reading must go on even when nothing can be written.
		if err := s.db.Raw.Run(ctx, db.Write, func(tx *db.Tx) error {
			return access.TouchKey(tx, key.ID, now)
		}); err != nil {
			slog.WarnContext(ctx, "cannot record the use of an API key", "key", key.Name, "error", err)
		}
	}
	return key, found, err
}

type cachedKey struct {
	billing.Key
	until time.Time
}

// AuthenticateSender is Authenticate for a request that only calls Ingest. It caches a key for a second to save a read
// for each request. That is safe because Ingest checks for revocation itself.
func (s *Service) AuthenticateSender(ctx context.Context, secret billing.Secret) (billing.Key, bool, error) {
	if known, ok := s.senderKeys.Load(secret); ok && time.Now().Before(known.(cachedKey).until) {
		return known.(cachedKey).Key, true, nil
	}
	key, found, err := s.Authenticate(ctx, secret)
	if found {
		s.senderKeys.Store(secret, cachedKey{key, time.Now().Add(time.Second)})
	}
	return key, found, err
}

// Keys returns a page of the API keys that work, or of those that have been revoked.
func (s *Service) Keys(ctx context.Context, revoked bool, p billing.Paging) (billing.Page[billing.Key], error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) (billing.Page[billing.Key], error) {
		return access.Keys(o.Tx, revoked, p)
	})
}

// RevokeKey makes a key stop working, at once and for good. So do the portal links that it made.
func (s *Service) RevokeKey(ctx context.Context, id billing.KeyID) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		key, found, err := access.LockKey(o.Tx, id)
		switch {
		case err != nil || !found:
			return cmp.Or(err, billing.Missing("API key", fmt.Sprint(id)))
		case !key.RevokedAt.IsZero():
			return nil
		}
		if err := access.RevokeKey(o.Tx, id, txn.RealTime()); err != nil {
			return err
		}
		if err := access.RevokePortalLinks(o.Tx, id); err != nil {
			return err
		}
		return o.Audit("key.revoke", "", key.Name, "%s", key.Scope)
	})
}
