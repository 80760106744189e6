package webhooks

import (
	"cmp"
	"time"

	"meterbook/billing/webhook"
	"meterbook/store/db"
	"meterbook/store/internal/secrets"
)

// Endpoints returns the webhook endpoints, oldest first.
func Endpoints(tx *db.Tx) ([]webhook.Endpoint, error) {
	return db.All(tx, func(e *webhook.Endpoint) []any {
		return []any{
			&e.ID, secrets.Text(tx, secrets.EndpointURL, &e.URL), secrets.Text(tx, secrets.EndpointSecret, &e.Secret),
			db.JSON(&e.Types), &e.DisabledAt, secrets.JSON(tx, secrets.EndpointSecrets, &e.OldSecrets), &e.NotBefore,
		}
	},
		`SELECT id, url, secret, types, disabled_at, old_secrets, not_before FROM endpoints ORDER BY id`)
}

// InsertEndpoint adds an endpoint, and sets its id.
func InsertEndpoint(tx *db.Tx, e *webhook.Endpoint) error {
	url, errURL := secrets.Encrypt(tx, secrets.EndpointURL, e.URL)
	secret, err := secrets.Encrypt(tx, secrets.EndpointSecret, e.Secret)
	if err := cmp.Or(errURL, err); err != nil {
		return err
	}
	e.ID, err = db.Value[webhook.EndpointID](tx,
		`INSERT INTO endpoints (url, secret, types) VALUES ($1, $2, $3) RETURNING id`,
		url, secret, db.JSON(e.Types))
	return err
}

// SaveSecrets writes an endpoint's current and old signing secrets.
func SaveSecrets(tx *db.Tx, e webhook.Endpoint) error {
	old, errOld := secrets.EncryptJSON(tx, secrets.EndpointSecrets, e.OldSecrets)
	secret, err := secrets.Encrypt(tx, secrets.EndpointSecret, e.Secret)
	if err := cmp.Or(errOld, err); err != nil {
		return err
	}
	return tx.Exec(`UPDATE endpoints SET secret = $2, old_secrets = $3 WHERE id = $1`, e.ID, secret, old)
}

// SetDisabled stops an endpoint from a time on, or starts it for the zero time.
func SetDisabled(tx *db.Tx, id webhook.EndpointID, at time.Time) error {
	return tx.Exec(`UPDATE endpoints SET disabled_at = $2 WHERE id = $1`, id, at)
}

// SetNotBefore holds an endpoint's messages back until a time, or ends that for the zero time.
func SetNotBefore(tx *db.Tx, id webhook.EndpointID, at time.Time) error {
	return tx.Exec(`UPDATE endpoints SET not_before = $2 WHERE id = $1`, id, at)
}

// DeleteEndpoint removes an endpoint, with its messages.
func DeleteEndpoint(tx *db.Tx, id webhook.EndpointID) error {
	return tx.Exec(`DELETE FROM endpoints WHERE id = $1`, id)
}
