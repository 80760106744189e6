package system

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"meterbook/store/db"
	"meterbook/store/internal/keyring"
	"meterbook/store/internal/secrets"
	"meterbook/store/internal/txn"
)

// ApplySecretKey encrypts the secrets with the first key, unless they are already.
func ApplySecretKey(ctx context.Context, database *txn.DB, location string) error {
	ctx = txn.AsSystem(ctx)
	var current, first keyring.ID
	err := database.Transact(ctx, db.Read, func(o *txn.Op) (err error) {
		first = o.Keys().Primary()
		current, err = secrets.KeyID(o.Tx)
		return err
	})
	if err == nil && current != first {
		err = encryptSecrets(ctx, database, location)
	}
	if err != nil {
		return err
	}
	if err := vacuum(ctx, database, first); err != nil {
		slog.ErrorContext(ctx, "cannot clear the old secrets out of the database's files; the next start tries again",
			"error", err)
	}
	return nil
}

// encryptSecrets runs alone, so that no other server writes a secret meanwhile, and in one transaction, so that
// the database never has secrets under two keys.
func encryptSecrets(ctx context.Context, database *txn.DB, location string) error {
	var from keyring.ID
	count, err := txn.Transact(ctx, database, db.WriteAlone, func(o *txn.Op) (count int, err error) {
		to := o.Keys().Primary()
		if from, err = secrets.KeyID(o.Tx); err != nil || from == to { // Another server may have been faster.
			return 0, err
		}
		if err := o.Keys().Check(from); err != nil {
			return 0, err
		}
		if count, err = secrets.Rotate(o.Tx, to); err != nil {
			return 0, err
		}
		return count, o.Audit("secrets.encrypt", "", "key "+string(to), "")
	})
	switch {
	case count > 0 && from == "":
		slog.WarnContext(ctx, "encrypted the secrets; earlier backups still hold them in clear",
			"copies", db.CopiesBeside(location))
	case count > 0:
		slog.InfoContext(ctx, "encrypted the secrets with the new key; earlier backups still need the old one")
	}
	return err
}

// vacuum removes the secrets' earlier values from the database's files. If it is interrupted, the next
// start runs it again.
func vacuum(ctx context.Context, database *txn.DB, id keyring.ID) error {
	due, err := txn.Read(ctx, database, func(o *txn.Op) (bool, error) { return secrets.VacuumDue(o.Tx) })
	if err != nil || !due {
		return err
	}
	if err := database.Raw.Vacuum(ctx, secrets.Tables()); err != nil {
		return err
	}
	return database.Transact(ctx, db.Write, func(o *txn.Op) error { return secrets.MarkVacuumed(o.Tx, id) })
}

// CheckSecretKey fails if the secrets are encrypted with a key that the store was not opened with. Such a store
// does everything that needs no secret.
func (s *Service) CheckSecretKey(ctx context.Context) error {
	return s.db.Transact(ctx, db.Read, checkSecretKey)
}

func checkSecretKey(o *txn.Op) error {
	id, err := secrets.KeyID(o.Tx)
	if err != nil {
		return fmt.Errorf("find the secret key in use: %w", err)
	}
	return o.Keys().Check(id)
}

// DiscardSecrets recovers from a lost secret key. It deletes the Stripe, Twilio and sign-in settings, all webhook
// endpoints and channels, and everyone's two-step sign-in, and turns encryption off.
func (s *Service) DiscardSecrets(ctx context.Context) error {
	return s.db.Transact(ctx, db.WriteAlone, func(o *txn.Op) error {
		id, err := secrets.KeyID(o.Tx)
		if err != nil {
			return err
		}
		if o.Keys().Check(id) == nil {
			return errors.New("the secrets can be read, so nothing was discarded")
		}
		if err := secrets.Discard(o.Tx); err != nil {
			return fmt.Errorf("discard the secrets: %w", err)
		}
		return o.Audit("secrets.discard", "", "key "+string(id), "")
	})
}
