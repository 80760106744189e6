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

func derive(password string, salt []byte, memory, passes uint32, lanes uint8) []byte {
	hashing <- struct{}{}
	defer func() { <-hashing }()
	// Keyboards compose the same accent in different ways.
	return argon2.IDKey(norm.NFKC.Bytes([]byte(password)), salt, passes, memory, lanes, 32)
}

// HashPassword refuses a password of the wrong length.
func HashPassword(password string) (PasswordHash, error) {
	if length := utf8.RuneCountInString(password); length < minPassword || length > maxPassword {
		return "", billing.Invalidf("password", "must have from %d to %d characters", minPassword, maxPassword)
	}
	salt := make([]byte, 16)
	_, _ = rand.Read(salt) // It never fails.
	encode := base64.RawStdEncoding.EncodeToString
	return PasswordHash(fmt.Sprintf("$argon2id$v=%d$m=%d,t=%d,p=%d$%s$%s",
		argon2.Version, memoryKiB, passes, lanes, encode(salt), encode(derive(password, salt, memoryKiB, passes, lanes)))), nil
}

// Matches takes as long for an empty hash, so that timing does not tell which addresses exist.
func (h PasswordHash) Matches(password string) bool {
	memory, time, threads := uint32(memoryKiB), uint32(passes), uint8(lanes)
	var salt, want []byte
	if parts := strings.Split(string(h), "$"); len(parts) == 6 {
		// A damaged hash leaves these wrong, and so matches nothing.
		_, _ = fmt.Sscanf(parts[3], "m=%d,t=%d,p=%d", &memory, &time, &threads)
		salt, _ = base64.RawStdEncoding.DecodeString(parts[4])
		want, _ = base64.RawStdEncoding.DecodeString(parts[5])
	}
	return subtle.ConstantTimeCompare(derive(password, salt, memory, time, threads), want) == 1
}
