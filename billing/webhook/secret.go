package webhook

import (
	"slices"
	"time"

	"meterbook/billing"
)

// SecretOverlap is how long a secret goes on signing after its rotation.
const SecretOverlap = 24 * time.Hour

// maxOldSecrets keeps the signature header short.
const maxOldSecrets = 5

// OldSecret is a signing secret that has been rotated out. It is stored as JSON, so the names are fixed.
type OldSecret struct {
	Secret    billing.Secret `json:"secret"`
	ExpiresAt time.Time      `json:"expires_at"`
}

// Rotate gives the endpoint a new secret. Every earlier one keeps its own overlap, so rotating twice by
// mistake does not lock out a receiver that still has the first.
func (e *Endpoint) Rotate(secret billing.Secret, now time.Time) error {
	e.DropExpiredSecrets(now)
	if len(e.OldSecrets) >= maxOldSecrets {
		return billing.Invalidf("", "%d old secrets are still in use; expire them first", maxOldSecrets)
	}
	e.OldSecrets = append(e.OldSecrets, OldSecret{Secret: e.Secret, ExpiresAt: now.Add(SecretOverlap)})
	e.Secret = secret
	return nil
}

// DropExpiredSecrets leaves only the old secrets whose overlap is still running.
func (e *Endpoint) DropExpiredSecrets(now time.Time) {
	e.OldSecrets = slices.DeleteFunc(slices.Clone(e.OldSecrets), func(s OldSecret) bool {
		return !now.Before(s.ExpiresAt)
	})
}

// SigningSecrets returns the secrets that sign a message sent at a time, the current one first.
func (e Endpoint) SigningSecrets(now time.Time) []billing.Secret {
	e.DropExpiredSecrets(now)
	secrets := []billing.Secret{e.Secret}
	for _, old := range e.OldSecrets {
		secrets = append(secrets, old.Secret)
	}
	return secrets
}
