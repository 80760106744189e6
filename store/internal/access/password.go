package access

import (
	"crypto/rand"
	"crypto/subtle"
	"encoding/base64"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/crypto/argon2"
	"golang.org/x/text/unicode/norm"

	"meterbook/billing"
	"meterbook/store/db"
)

// PasswordHash is an argon2id hash in the PHC string format, which carries its own costs.
type PasswordHash string

// The least cost that OWASP recommends for argon2id: 19 MiB, twice over.
const (
	memoryKiB = 19 << 10
	passes    = 2
	lanes     = 1
)

// Limits on a password, in characters.
const (
	minPassword = 10
	maxPassword = 256
)

// hashing bounds the memory that a crowd of sign-ins can take.
var hashing = make(chan struct{}, 2)

// CheckPassword refuses a password of the wrong length.
func CheckPassword(password string) error {
	if length := utf8.RuneCountInString(password); length < minPassword || length > maxPassword {
		return billing.Invalidf("password", "must have from %d to %d characters", minPassword, maxPassword)
	}
	return nil
}

// recipe is all of a hash but its result.
type recipe struct {
	memory, passes uint32
	lanes          uint8
	salt           string
}

func (h PasswordHash) recipe() recipe {
	r := recipe{memory: memoryKiB, passes: passes, lanes: lanes}
	if parts := strings.Split(string(h), "$"); len(parts) == 6 {
		// A damaged hash leaves these wrong, and so matches nothing.
		_, _ = fmt.Sscanf(parts[3], "m=%d,t=%d,p=%d", &r.memory, &r.passes, &r.lanes)
		salt, _ := base64.RawStdEncoding.DecodeString(parts[4])
		r.salt = string(salt)
	}
	return r
}

func (r recipe) hash(password string) PasswordHash {
	hashing <- struct{}{}
	defer func() { <-hashing }()
	// Keyboards compose the same accent in different ways.
	key := argon2.IDKey(norm.NFKC.Bytes([]byte(password)), []byte(r.salt), r.passes, r.memory, r.lanes, 32)
	encode := base64.RawStdEncoding.EncodeToString
	return PasswordHash(fmt.Sprintf("$argon2id$v=%d$m=%d,t=%d,p=%d$%s$%s", argon2.Version, r.memory, r.passes, r.lanes, encode([]byte(r.salt)), encode(key)))
}

// Credential is a user who has a password, and its hash.
type Credential struct {
	billing.User
	Hash PasswordHash
}

// Credentials are all those of one address. They share a salt, so that checking
// a password takes the same time whether there are none, one or many.
type Credentials []Credential

// FindCredentials returns those of an address.
func FindCredentials(tx *db.Tx, email billing.Email) (Credentials, error) {
	return db.All(tx, func(c *Credential) []any { return append(userColumns(&c.User), &c.Hash) },
		`SELECT `+userFields+`, password_hash FROM users u WHERE email = $1 AND password_hash IS NOT NULL ORDER BY proved DESC, id`, email)
}

// Hash prepares a new password for the address.
func (all Credentials) Hash(password string) PasswordHash {
	r := recipe{memory: memoryKiB, passes: passes, lanes: lanes, salt: rand.Text()}
	if len(all) > 0 {
		r.salt = all[0].Hash.recipe().salt
	}
	return r.hash(password)
}

// Match returns the one that has a password.
func (all Credentials) Match(password string) (Credential, bool) {
	if len(all) == 0 {
		all.Hash(password)
	}
	tried := map[recipe]PasswordHash{}
	for _, c := range all {
		r := c.Hash.recipe()
		if tried[r] == "" {
			tried[r] = r.hash(password)
		}
		if subtle.ConstantTimeCompare([]byte(tried[r]), []byte(c.Hash)) == 1 {
			return c, true
		}
	}
	return Credential{}, false
}

// SetPassword writes a user's password.
func SetPassword(tx *db.Tx, id billing.UserID, hash PasswordHash) error {
	return tx.Exec(`UPDATE users SET password_hash = $2 WHERE id = $1`, id, hash)
}
