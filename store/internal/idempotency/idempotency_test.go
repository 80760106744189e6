package idempotency

import (
	"crypto/sha256"
	"fmt"
	"testing"
	"time"
)

func TestAFingerprintDependsOnlyOnTheValuesThatAreSet(t *testing.T) {
	noon := time.Date(2026, 4, 1, 12, 0, 0, 0, time.UTC)
	want := fmt.Sprintf("top_up %x", sha256.Sum256([]byte(`[{"account":"acme","expires_at":"2026-04-01T12:00:00Z"}]`)))
	for name, fields := range map[string]Fields{
		"as it is":         {"account": "acme", "expires_at": noon},
		"with a new field": {"account": "acme", "expires_at": noon, "coupon": "", "starts_at": time.Time{}},
		"in another zone":  {"account": "acme", "expires_at": noon.In(time.FixedZone("", 3600))},
	} {
		if got, err := New("top_up", fields).fingerprint(); err != nil || got != want {
			t.Errorf("%s: got %s (%v), want %s", name, got, err, want)
		}
	}
}

func TestARequestWithANewFieldIsNotOneFromFormat9(t *testing.T) {
	stored := fmt.Sprintf("billing.AccountID %x", sha256.Sum256([]byte(`"acme"`)))
	if !New("remind_debtor", Fields{"account": "acme", "note": ""}).matchesFormat9(stored) {
		t.Error("a field that is not set changed the request")
	}
	if New("remind_debtor", Fields{"account": "acme", "note": "urgent"}).matchesFormat9(stored) {
		t.Error("a field that is set was ignored")
	}
}
