package admin

import (
	"fmt"
	"strconv"
	"strings"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/billing/draft"
	"meterbook/billing/formula"
	"meterbook/billing/invoice"
	"meterbook/billing/operations"
	"meterbook/billing/subscription"
	"meterbook/views/ui"
)

// Start is the state of the setup checklist: the first of each thing that a bill needs, or nil if there is none yet.
type Start struct {
	EventsURL string
	Drafts    []draft.Draft
	Key       *billing.Key
	Customer  *billing.Account
	Resource  *billing.Resource
	Event     *bill.Record     // The latest.
	Refusal   *billing.Refusal // The latest.
	Bill      *bill.Summary

	Kind         operations.BusinessKind
	TaxRules     bool
	SignUps      bool // Customers can register, here or in the operator's app.
	Webhooks     bool
	Subscription *subscription.Subscription
	Invoice      *invoice.Invoice
}

// serveRequest returns a curl command that asks whether to serve the resource.
func (s Start) serveRequest() string {
	address := strings.TrimSuffix(s.EventsURL, "/events") + ui.Path("/resources", s.Resource.ID)
	return "curl " + shellQuoted(address) + ` -H "Authorization: Bearer $API_KEY"`
}

// serveAnswer returns the two fields of that request's response that decide it.
func (s Start) serveAnswer() string {
	var causes []string
	for _, cause := range s.Resource.Causes() {
		causes = append(causes, strconv.Quote(string(cause)))
	}
	return fmt.Sprintf(`"serve": %t, "why_not": [%s]`, len(causes) == 0, strings.Join(causes, ", "))
}

func shellQuoted(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// request returns a curl command that reports an event for the resource, or "" if its product has no events.
func (s Start) request(p *ui.Page) string {
	b := p.Book(s.Resource.Product)
	if len(b.Events) == 0 {
		return ""
	}
	kind, data := sampleEvent(b)
	const format = `{"specversion": "1.0", "source": "first-steps", "id": "first-%d",` + "\n" +
		`       "type": %s, "subject": %s,` + "\n" +
		`       "data": %s}`
	body := fmt.Sprintf(format,
		s.Resource.CreatedAt.Unix(), strconv.Quote(string(kind)), strconv.Quote(string(s.Resource.ID)), data.JSON())
	return "curl " + s.EventsURL + " \\\n" +
		`  -H "Authorization: Bearer $API_KEY" \` + "\n" +
		`  -H "Content-Type: application/cloudevents+json" \` + "\n" +
		"  -d " + shellQuoted(body)
}

// sampleEvent prefers one of the book's examples, which costs something.
func sampleEvent(b *book.Book) (billing.EventType, billing.Data) {
	for _, example := range b.Examples {
		for _, events := range example.Events {
			if _, dated := events.First.Data[billing.FieldStarted]; !dated && len(events.First.Data) > 0 {
				return events.First.Type, events.First.Data
			}
		}
	}
	data := billing.Data{}
	for _, f := range b.Events[0].Fields.List {
		switch {
		case f.Default != nil || f.Derive != nil:
		case len(f.OneOf) > 0:
			data[f.Name] = billing.Datum{Text: f.OneOf[0].String()}
		default:
			data[f.Name] = billing.Datum{Text: map[formula.Type]string{
				formula.Number: "1", formula.Text: "example", formula.Boolean: "false",
			}[f.Type]}
		}
	}
	return b.Events[0].Type, data
}
