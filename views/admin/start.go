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
	"meterbook/views/ui"
)

// Start is the first of each thing that a bill needs, or nil where there is none yet.
type Start struct {
	EventsURL string
	Drafts    []draft.Draft
	Key       *billing.Key
	Customer  *billing.Account
	Resource  *billing.Resource
	Event     *bill.Record     // The latest.
	Refusal   *billing.Refusal // The latest.
	Bill      *bill.Summary
}

// firstStep is an item of the checklist.
type firstStep struct {
	key    string
	done   bool
	result string // What was done.
	link   string // Where to do it; empty if that is not possible yet, or not for this user.
}

func (s Start) steps(p *ui.Page) []firstStep {
	seller := firstStep{key: "seller", done: p.Seller.Name != "", result: p.Seller.Name}
	product := firstStep{key: "product", done: p.Catalog.Size() > 0}
	key, customer, resource := firstStep{key: "key"}, firstStep{key: "customer"}, firstStep{key: "resource"}
	if p.User.Role == billing.Owner {
		seller.link, key.link = "/admin/seller?next=/admin/start", "/admin/keys"
	}
	switch {
	case product.done:
		product.result, product.link, customer.link = p.Name(p.Catalog.Current(p.Now)[0].Name), "/admin/products", "/admin/new-customer"
	case len(s.Drafts) > 0:
		product.key, product.link = "draft", ProductPath(s.Drafts[0].Product, "review")
	default:
		product.link = "/admin/new-product"
	}
	if key.done = s.Key != nil; key.done {
		key.result = s.Key.Name
	}
	if customer.done = s.Customer != nil; customer.done {
		customer.result, customer.link, resource.link = s.Customer.Name, CustomerPath(s.Customer.ID), CustomerPath(s.Customer.ID, "new-resource")
	}
	if resource.done = s.Resource != nil; resource.done {
		resource.result, resource.link = string(s.Resource.ID), ui.Path("/admin/resources", s.Resource.ID)
	}
	return []firstStep{seller, product, key, customer, resource}
}

// request is a command that reports an event for the resource; empty if its product has none.
func (s Start) request(p *ui.Page) string {
	b := p.Book(s.Resource.Product)
	if len(b.Events) == 0 {
		return ""
	}
	kind, data := sampleEvent(b)
	body := fmt.Sprintf(`{"specversion": "1.0", "source": "first-steps", "id": "first-%d",`+"\n"+`       "type": %s, "subject": %s,`+"\n"+`       "data": %s}`,
		s.Resource.CreatedAt.Unix(), strconv.Quote(string(kind)), strconv.Quote(string(s.Resource.ID)), data.JSON())
	return "curl " + s.EventsURL + " \\\n" +
		`  -H "Authorization: Bearer $API_KEY" \` + "\n" +
		`  -H "Content-Type: application/cloudevents+json" \` + "\n" +
		"  -d '" + strings.ReplaceAll(body, "'", `'\''`) + "'"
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
			data[f.Name] = billing.Datum{Text: map[formula.Type]string{formula.Number: "1", formula.Text: "example", formula.Boolean: "false"}[f.Type]}
		}
	}
	return b.Events[0].Type, data
}
