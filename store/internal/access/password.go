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

// cost is that of a new hash. It is the least that OWASP recommends for argon2id: 19 MiB, twice over.
var cost = hashParams{memory: 19 << 10, passes: 2, lanes: 1}

// WeakenHashes makes new hashes nearly free. It is for tests, and must be called before any hashing.
func WeakenHashes() { cost = hashParams{memory: 8, passes: 1, lanes: 1} }

// Limits on a password, in characters.
const (
	minPassword = 10
	maxPassword = 256
)

// hashSlots limits the memory that many concurrent sign-ins can take.
var hashSlots = make(chan struct{}, 2)

// CheckPassword refuses a password of the wrong length.
func CheckPassword(password string) error {
	if length := utf8.RuneCountInString(password); length < minPassword || length > maxPassword {
		return billing.Invalidf("password", "must have from %d to %d characters", minPassword, maxPassword)
	}
	return nil
}

// hashParams is the costs and the salt of a hash.
type hashParams struct {
	memory, passes uint32
	lanes          uint8
	salt           string
}

func (h PasswordHash) params() hashParams {
	params := cost
	if parts := strings.Split(string(h), "$"); len(parts) == 6 {
		// A damaged hash leaves these wrong, and so matches nothing.
		_, _ = fmt.Sscanf(parts[3], "m=%d,t=%d,p=%d", &params.memory, &params.passes, &params.lanes)
		salt, _ := base64.RawStdEncoding.DecodeString(parts[4])
		params.salt = string(salt)
	}
	return params
}

func (params hashParams) hash(password string) PasswordHash {
	hashSlots <- struct{}{}
	defer func() { <-hashSlots }()
	// Keyboards compose the same accent in different ways.
	key := argon2.IDKey(norm.NFKC.Bytes([]byte(password)), []byte(params.salt), params.passes, params.memory,
		params.lanes, 32)
	encode := base64.RawStdEncoding.EncodeToString
	return PasswordHash(fmt.Sprintf("$argon2id$v=%d$m=%d,t=%d,p=%d$%s$%s",
		argon2.Version, params.memory, params.passes, params.lanes, encode([]byte(params.salt)), encode(key)))
}

// Credential is a user who has a password, and its hash.
type Credential struct {
	billing.User
	Hash PasswordHash
}

// Credentials is the users of one e-mail address who have a password. They share a salt, so that checking a password
// takes the same time whether there are none, one or many.
type Credentials []Credential

// FindCredentials returns the credentials of an e-mail address.
func FindCredentials(tx *db.Tx, email billing.Email) (Credentials, error) {
	return db.All(tx, func(c *Credential) []any { return append(userColumns(&c.User), &c.Hash) },
		`SELECT `+userFields+`, u.password_hash`+fromUsers+` WHERE u.email = $1 AND u.password_hash IS NOT NULL
			ORDER BY u.proved DESC, u.id`, email)
}

// Hash hashes a new password with the address's salt.
func (all Credentials) Hash(password string) PasswordHash {
	params := cost
	params.salt = rand.Text()
	if len(all) > 0 {
		params.salt = all[0].Hash.params().salt
	}
	return params.hash(password)
}

// Match returns the credential that a password matches.
func (all Credentials) Match(password string) (Credential, bool) {
	if len(all) == 0 {
		all.Hash(password)
	}
	tried := map[hashParams]PasswordHash{}
	for _, c := range all {
		params := c.Hash.params()
		if tried[params] == "" {
			tried[params] = params.hash(password)
		}
		if subtle.ConstantTimeCompare([]byte(tried[params]), []byte(c.Hash)) == 1 {
			return c, true
		}
	}
	return Credential{}, false
}

// SetPassword writes a sign-in's password.
func SetPassword(tx *db.Tx, id billing.UserID, hash PasswordHash) error {
	return tx.Exec(`UPDATE users SET password_hash = $2 WHERE id = $1`, id, hash)
}
