package commands

import (
	"context"
	"errors"

	"meterbook/store"
)

// Secrets groups the commands for encrypted secrets.
type Secrets struct {
	Discard secretsDiscard `cmd:"" help:"Delete the secrets whose key has been lost, so that the server can start."`
}

type secretsDiscard struct {
	Database
	Force bool `help:"Confirm the deletion. This cannot be undone."`
}

const discarded = "the Stripe, Twilio and sign-in settings, all webhook endpoints " +
	"and alert channels, and everyone's two-step sign-in"

func (c *secretsDiscard) Run(ctx context.Context, console *Console) error {
	switch {
	case c.SecretKey != "":
		return errors.New("this is for a key that has been lost; run it without --secret-key and METERBOOK_SECRET_KEY")
	case !c.Force:
		return errors.New("this deletes " + discarded + "; give --force to do it")
	}
	return c.With(ctx, store.Options{}, func(s *store.Store) error {
		if err := s.DiscardSecrets(asOperator(ctx)); err != nil {
			return err
		}
		console.printf("Deleted %s. Start the server with a new key, and set them up again.", discarded)
		return nil
	})
}

// warnOfBackupKey warns if a backup's secrets are not encrypted with the given key. The backup is still kept.
func (d Database) warnOfBackupKey(ctx context.Context, console *Console, file string) {
	switch encrypted, err := store.IsEncrypted(ctx, file, d.SecretKey); {
	case err != nil:
		console.logf("Warning: %v.", err)
	case !encrypted && d.SecretKey != "":
		console.logf("Warning: the secrets in %s are not encrypted. Start the server with the key, and back up again.",
			file)
	}
}

// checkBackupKey refuses a backup that the given key would not open. It runs before anything is replaced.
func (d Database) checkBackupKey(ctx context.Context, console *Console, file string) error {
	if store.IsPostgres(file) {
		return nil // Restoring says what to do instead.
	}
	encrypted, err := store.IsEncrypted(ctx, file, d.SecretKey)
	if err == nil && encrypted && d.SecretKey == "" {
		console.logf("The secrets in %s are encrypted, so the server will need the key that was in use when it was made.", file)
	}
	return err
}
