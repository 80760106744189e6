package storetest

import (
	"testing"

	"meterbook/store/internal/access"
)

// Tests add users and sign in hundreds of times. Only a test binary can get the cheap hashes.
func init() {
	if testing.Testing() {
		access.WeakenHashes()
	}
}
