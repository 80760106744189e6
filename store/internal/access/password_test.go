package access

import (
	"strings"
	"testing"
)

// Other packages' tests have weakened hashes, so this one checks the real cost.
func TestAPasswordIsHashedAtOWASPsCost(t *testing.T) {
	hash := Credentials{}.Hash("correct horse")
	if !strings.HasPrefix(string(hash), "$argon2id$v=19$m=19456,t=2,p=1$") {
		t.Errorf("the hash is %s", hash)
	}
	for password, want := range map[string]bool{"correct horse": true, "correct house": false} {
		if _, got := (Credentials{{Hash: hash}}).Match(password); got != want {
			t.Errorf("%q matches: %t", password, got)
		}
	}
}
