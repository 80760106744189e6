package webhook_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/webhook"
)

var noon = time.Date(2026, 4, 1, 12, 0, 0, 0, time.UTC)

func TestEachOldSecretSignsForADayAfterItsRotation(t *testing.T) {
	e := webhook.Endpoint{Secret: "a"}
	for i, secret := range []billing.Secret{"b", "c"} {
		if err := e.Rotate(secret, noon.Add(time.Duration(i)*time.Hour)); err != nil {
			t.Fatal(err)
		}
	}
	for hours, want := range map[int]string{2: "cab", 23: "cab", 24: "cb", 25: "c"} {
		var got string
		for _, secret := range e.SigningSecrets(noon.Add(time.Duration(hours) * time.Hour)) {
			got += string(secret)
		}
		if got != want {
			t.Errorf("after %d hours the secrets are %q, want %q", hours, got, want)
		}
	}
}

func TestAtMostFiveOldSecretsAreInUse(t *testing.T) {
	e := webhook.Endpoint{Secret: "first"}
	for i := range 6 {
		if err := e.Rotate(billing.Secret(fmt.Sprint(i)), noon); (err != nil) != (i == 5) {
			t.Fatalf("rotation %d: %v", i+1, err)
		}
	}
	if err := e.Rotate("next", noon.Add(24*time.Hour)); err != nil || len(e.OldSecrets) != 1 {
		t.Errorf("a day later: %v, with %d old secrets", err, len(e.OldSecrets))
	}
}
