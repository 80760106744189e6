package idempotency

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/tidwall/gjson"
)

// format9 is how format 9 recorded an operation: a label and the hash of a JSON
// text, with the whole result as the answer. A hash cannot be migrated, so the text is written again here.
type format9 struct {
	label string
	text  string // Each <name> stands for that field as JSON.
	ids   string // The gjson path that picks the list of ids out of the answer.
}

const (
	consent9 = `"Preview":false,"Amount":<expected_amount>,"Expiry":<expected_expiry>}`
	renewal9 = `{"ID":<subscription>,"Months":<months>,` + consent9
	entryID  = `[ID]`
	orderID  = `[Order.ID]`
	bareID   = `[@this]`
)

var formats9 = map[Operation]format9{
	"top_up": {"store.TopUp", `{"Account":<account>,"Amount":<amount>,"Credit":<credit>,"ExpiresAt":<expires_at>,` +
		`"Note":<note>,"Pretend":<pretend>}`, entryID},
	"purchase": {"store.Purchase", `{"ID":<subscription>,"Account":<account>,"Product":<product>,"Plan":<plan>,` +
		`"Region":<region>,"Units":<units>,"Months":<months>,"Auto":<auto>,` + consent9, orderID},
	"payout":     {"store.Payout", `{"Account":<account>,"Amount":<amount>,"Note":<note>}`, entryID},
	"renew":      {"store.Renewal", renewal9, orderID},
	"renew_many": {"[]store.Renewal", renewal9, `#.Order.ID`},
	"change":     {"store.Change", `{"ID":<subscription>,"Units":<units>,"Plan":<plan>,` + consent9, orderID},
	"cancel":     {"store.Cancellation", `{"ID":<subscription>,` + consent9, orderID},
	"correct":    {"store.Correction", `{"Bill":<bill>,"Amount":<amount>,"Reason":<reason>}`, bareID},
	"checkout": {
		"store.Checkout", `{"Account":<account>,"Amount":<amount>,"CardOnly":<card_only>,"Consent":<consent>}`, bareID,
	},
	"refund":            {"store.CardRefund", `{"Payment":<payment>,"Amount":<amount>}`, bareID},
	"remind_debtor":     {"billing.AccountID", `<account>`, bareID},
	"remind_subscriber": {"billing.SubscriptionID", `<subscription>`, bareID},
}

func (r Request) matchesFormat9(fingerprint string) bool {
	format, known := formats9[r.operation]
	if !known {
		return false
	}
	var items []string
	for _, fields := range r.items {
		item, ok := format.write(fields)
		if !ok {
			return false
		}
		items = append(items, item)
	}
	text := strings.Join(items, ",")
	if strings.HasPrefix(format.label, "[]") {
		text = "[" + text + "]"
	}
	return fingerprint == fmt.Sprintf("%s %x", format.label, sha256.Sum256([]byte(text)))
}

// write fails for a request that sets a field which format 9 did not have.
func (f format9) write(fields Fields) (text string, ok bool) {
	var replacements []string
	for name, value := range fields {
		encoded, err := json.Marshal(value)
		if err != nil || !isZero(value) && !strings.Contains(f.text, "<"+name+">") {
			return "", false
		}
		replacements = append(replacements, "<"+name+">", string(encoded))
	}
	return strings.NewReplacer(replacements...).Replace(f.text), true
}

func (r Request) idsInFormat9(answer string) string {
	return gjson.Get(answer, formats9[r.operation].ids).Raw
}
