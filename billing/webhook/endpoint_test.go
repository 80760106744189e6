package webhook_test

import (
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/webhook"
)

func TestAnEndpointNeedsAWebAddressWithoutAPassword(t *testing.T) {
	for url, valid := range map[string]bool{
		"https://example.com/hooks?token=1": true,
		"http://service:8080":               true,
		"":                                  false,
		"example.com/hooks":                 false,
		"ftp://example.com/hooks":           false,
		"https:///hooks":                    false,
		"https://:8080/hooks":               false,
		"https://me:secret@example.com/":    false,
		"https://example.com/a\nb":          false,

		"https://example.com/" + strings.Repeat("a", 1980): true, // 2,000 bytes.
		"https://example.com/" + strings.Repeat("a", 1981): false,
	} {
		err := webhook.Endpoint{URL: url, Types: webhook.Types}.Check()
		if valid && err != nil || !valid && billing.FieldOf(err) != "url" {
			t.Errorf("%.40q: %v", url, err)
		}
	}
}

func TestAnEndpointSubscribesToKnownTypes(t *testing.T) {
	for _, c := range []struct {
		types []webhook.Type
		want  billing.Code
	}{
		{[]webhook.Type{"bill.issued"}, ""},
		{nil, billing.Invalid},
		{[]webhook.Type{"bill.issued", "bill.paid"}, billing.Invalid},
		{[]webhook.Type{"ping"}, billing.Invalid},
	} {
		if err := (webhook.Endpoint{URL: "https://example.com", Types: c.types}).Check(); billing.CodeOf(err) != c.want {
			t.Errorf("%v: %v", c.types, err)
		}
	}
}

func TestAnAddressIsShownWithoutItsSecrets(t *testing.T) {
	for url, want := range map[string]string{
		"https://example.com:8443/a%20b?token=secret#secret": "https://example.com:8443/a%20b",
		"https://me:secret@example.com/hooks":                "https://example.com/hooks",
		"https://example.com/%zz?token=secret":               "",
	} {
		if got := (webhook.Endpoint{URL: url}).Shown(); got != want {
			t.Errorf("%s is shown as %q, want %q", url, got, want)
		}
	}
}
