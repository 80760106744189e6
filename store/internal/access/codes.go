package access

import (
	"crypto/rand"
	"crypto/subtle"
	"strings"
	"time"

	"github.com/pquerna/otp/totp"
	"golang.org/x/text/unicode/norm"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/secrets"
)

const (
	stepSeconds   = 30
	recoveryCodes = 10
)

// SetTOTPSecret stores a sign-in's TOTP secret, or removes it if it is empty. It deletes its recovery codes.
func SetTOTPSecret(tx *db.Tx, id billing.UserID, secret billing.Secret) error {
	stored, err := secrets.Encrypt(tx, secrets.TOTP, secret)
	if err != nil {
		return err
	}
	if err := tx.Exec(`UPDATE users SET totp_secret = $2, totp_step = 0 WHERE id = $1`, id, db.Null(stored)); err != nil {
		return err
	}
	return deleteRecoveryCodes(tx, id)
}

func deleteRecoveryCodes(tx *db.Tx, id billing.UserID) error {
	return tx.Exec(`DELETE FROM recovery_codes WHERE user_id = $1`, id)
}

// NewRecoveryCodes replaces a sign-in's recovery codes, and returns the new ones.
func NewRecoveryCodes(tx *db.Tx, id billing.UserID) ([]billing.Secret, error) {
	if err := deleteRecoveryCodes(tx, id); err != nil {
		return nil, err
	}
	codes := make([]billing.Secret, recoveryCodes)
	for i := range codes {
		t := strings.ToLower(rand.Text())
		codes[i] = billing.Secret(t[:4] + "-" + t[4:8] + "-" + t[8:12] + "-" + t[12:16])
		if err := tx.Exec(`INSERT INTO recovery_codes (user_id, hash) VALUES ($1, $2)`,
			id, digest(billing.Secret(t[:16]))); err != nil {
			return nil, err
		}
	}
	return codes, nil
}

// RecoveryCodesLeft counts a sign-in's unused recovery codes.
func RecoveryCodesLeft(tx *db.Tx, id billing.UserID) (int64, error) {
	return db.Value[int64](tx, `SELECT COUNT(*) FROM recovery_codes WHERE user_id = $1`, id)
}

// ConsumeCode reports whether a code is a valid TOTP code or recovery code of a sign-in. Neither works twice.
func ConsumeCode(tx *db.Tx, id billing.UserID, typed string, now time.Time) (bool, error) {
	code := strings.ToLower(strings.Join(strings.Fields(strings.ReplaceAll(norm.NFKC.String(typed), "-", "")), ""))
	secret, _, err := db.One(tx, func(s *string) []any { return []any{secrets.Text(tx, secrets.TOTP, s)} },
		`SELECT totp_secret FROM users WHERE id = $1`, id)
	if err != nil || secret == "" {
		return false, err
	}
	// A step to either side allows for a slow typist or a wrong clock.
	for step := now.Unix()/stepSeconds + 1; step >= now.Unix()/stepSeconds-1; step-- {
		want, err := totp.GenerateCode(secret, time.Unix(step*stepSeconds, 0))
		if err != nil {
			return false, err
		}
		if subtle.ConstantTimeCompare([]byte(code), []byte(want)) == 1 {
			return tx.Changed(`UPDATE users SET totp_step = $2 WHERE id = $1 AND totp_step < $2`, id, step)
		}
	}
	return tx.Changed(`DELETE FROM recovery_codes WHERE user_id = $1 AND hash = $2`, id, digest(billing.Secret(code)))
}
