// Package keyring encrypts short texts with AES-256-GCM, under the keys of --secret-key.
package keyring

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"errors"
	"fmt"
	"strings"
)

// Limits on --secret-key. A key is not stretched, so it must be random, and long enough to be so.
const (
	minKeyLength = 32
	maxKeyLength = 1024
	maxKeys      = 10
)

// ID names a key without giving it away. The empty ID stands for no encryption.
type ID string

// Ring is a set of keys, of which the first encrypts. The zero Ring has none.
type Ring struct {
	primary ID
	ciphers map[ID]cipher.AEAD
}

// Parse reads keys that are separated by commas. Its errors do not repeat them.
func Parse(list string) (Ring, error) {
	if list == "" {
		return Ring{}, nil
	}
	keys := strings.Split(list, ",")
	if len(keys) > maxKeys {
		return Ring{}, fmt.Errorf("--secret-key has more than %d keys", maxKeys)
	}
	ring := Ring{ciphers: map[ID]cipher.AEAD{}}
	for i, key := range keys {
		key = strings.TrimSpace(key)
		if len(key) < minKeyLength || len(key) > maxKeyLength {
			return Ring{}, fmt.Errorf("key %d of --secret-key must have from %d to %d characters; "+
				"make one with `openssl rand -base64 32`",
				i+1, minKeyLength, maxKeyLength)
		}
		id, aead, err := derive(key)
		if err != nil {
			return Ring{}, fmt.Errorf("derive key %d of --secret-key: %w", i+1, err)
		}
		ring.ciphers[id] = aead
		if i == 0 {
			ring.primary = id
		}
	}
	return ring, nil
}

func derive(key string) (ID, cipher.AEAD, error) {
	const keyBytes, idBytes = 32, 6
	derived, err := hkdf.Key(sha256.New, []byte(key), nil, "meterbook secrets v1", keyBytes+idBytes)
	if err != nil {
		return "", nil, err
	}
	block, err := aes.NewCipher(derived[:keyBytes])
	if err != nil {
		return "", nil, err
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	return ID(hex.EncodeToString(derived[keyBytes:])), aead, err
}

// Primary returns the first key's ID, which is empty if there is no key.
func (r Ring) Primary() ID { return r.primary }

// Check fails, with advice for the operator, if the ring lacks a key.
func (r Ring) Check(id ID) error {
	switch {
	case id == "" || r.ciphers[id] != nil:
		return nil
	case r.primary == "":
		return errors.New("the database's secrets are encrypted, and no key was given; set METERBOOK_SECRET_KEY or --secret-key")
	}
	return errors.New("the secret key is wrong: the database's secrets are encrypted with another; " +
		"to change keys, give both, as METERBOOK_SECRET_KEY=NEW,OLD")
}

// An encrypted text is the prefix, the key's ID, a colon, and the nonce and ciphertext in base 64.
const prefix = "enc:v1:"

// Encrypt returns the stored form of a text. The place must be given again to decrypt it, so that a value cannot be
// moved to a column that is shown. With the empty ID, or an empty text, nothing is hidden.
func (r Ring) Encrypt(id ID, place, text string) (string, error) {
	switch err := r.Check(id); {
	case text == "":
		return "", nil
	case err != nil:
		return "", err
	case id != "":
		sealed := r.ciphers[id].Seal(nil, nil, []byte(text), []byte(place))
		return prefix + string(id) + ":" + base64.RawStdEncoding.EncodeToString(sealed), nil
	case strings.HasPrefix(text, prefix):
		return prefix + ":" + text, nil // A customer's text that only looks encrypted.
	}
	return text, nil
}

// Decrypt undoes Encrypt.
func (r Ring) Decrypt(place, stored string) (string, error) {
	rest, encrypted := strings.CutPrefix(stored, prefix)
	if !encrypted {
		return stored, nil
	}
	id, body, _ := strings.Cut(rest, ":")
	if id == "" {
		return body, nil
	}
	if err := r.Check(ID(id)); err != nil {
		return "", err
	}
	sealed, err := base64.RawStdEncoding.DecodeString(body)
	if err == nil {
		sealed, err = r.ciphers[ID(id)].Open(nil, nil, sealed, []byte(place))
	}
	if err != nil {
		return "", fmt.Errorf("decrypt %s: the value is damaged: %w", place, err)
	}
	return string(sealed), nil
}
