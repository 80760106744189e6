package keyring

import (
	"strings"
	"testing"
)

const testKey = "0123456789abcdef0123456789abcdef"

func mustParse(t *testing.T, keys string) Ring {
	t.Helper()
	ring, err := Parse(keys)
	if err != nil {
		t.Fatal(err)
	}
	return ring
}

// Stored values must keep reading. This one was made apart from this package, with Node's crypto module.
func TestTheStoredFormIsFixed(t *testing.T) {
	const stored = "enc:v1:d911cc720f02:AAAAAAAAAAAAAAAAhMBp/aJ4lVe22hpRUMqM9K94hCMrRwbv"
	ring := mustParse(t, testKey)
	if text, err := ring.Decrypt("users.totp_secret", stored); text != "a secret" || err != nil {
		t.Errorf("got %q, %v", text, err)
	}
	for name, c := range map[string][2]string{
		"another column": {"channels.address", stored},
		"a changed byte": {"users.totp_secret", strings.Replace(stored, "AAAA", "AAAB", 1)},
		"a short value":  {"users.totp_secret", stored[:24]},
	} {
		if _, err := ring.Decrypt(c[0], c[1]); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("%s gives the error %v", name, err)
		}
	}
}

func TestEveryTextComesBack(t *testing.T) {
	ring := mustParse(t, testKey)
	for _, id := range []ID{"", ring.Primary()} {
		for _, text := range []string{"", "plain", "密钥", "enc:v1:", "enc:v1::x", "enc:v1:abc:def"} {
			stored, errEncrypt := ring.Encrypt(id, "place", text)
			again, _ := ring.Encrypt(id, "place", text)
			got, err := ring.Decrypt("place", stored)
			if got != text || err != nil || errEncrypt != nil || id != "" && text != "" && stored == again {
				t.Errorf("%q under %q is stored as %q and %q, and gives %q: %v, %v",
					text, id, stored, again, got, errEncrypt, err)
			}
		}
	}
}

func TestBadKeysAreRefusedAndNotRepeated(t *testing.T) {
	for _, keys := range []string{
		"hunter2", testKey + ",", testKey + ",hunter2", strings.Repeat("x", 1025),
		strings.Repeat(testKey+",", 10) + testKey,
	} {
		if _, err := Parse(keys); err == nil || strings.Contains(err.Error(), "hunter2") ||
			strings.Contains(err.Error(), testKey) {
			t.Errorf("%.50q gives the error %v", keys, err)
		}
	}
}
