package draft_test

import (
	"strings"
	"testing"

	"meterbook/billing/book"
	"meterbook/billing/draft"
)

func TestTheEditorKeepsAnImportSectionAndWhatItNeeds(t *testing.T) {
	const section = "import:\n  columns: {subject: Host, time: At, class: Kind}\n  classes:\n    Test: skip # ours\n    \"*\": {type: ping}\n"
	b, err := book.Load([]byte(`product: p
name: P
currency: USD
timezone: UTC
events: {use: {}, ping: {}, old: {}}
meters: {n: {event: use, aggregate: count}}
charges: {n: {quantity: n, price: 1}}
` + section))
	if err != nil {
		t.Fatal(err)
	}
	if edited, err := draft.Remove(b, draft.EventItem, "old"); err != nil || !strings.HasSuffix(edited.Source, section) {
		t.Errorf("removing another event gave %v, %v", edited, err)
	}
	if _, err := draft.Remove(b, draft.EventItem, "ping"); err == nil || !strings.Contains(err.Error(), "import.classes depends on it") {
		t.Errorf("removing the class's event gave %v", err)
	}
}
