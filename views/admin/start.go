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
	key := firstStep{key: "key"}
	customer := firstStep{key: "customer"}
	resource := firstStep{key: "resource"}
	if p.User.Role == billing.Owner {
		seller.link = "/admin/seller?next=/admin/start"
		key.link = "/admin/keys"
	}
	switch {
	case product.done:
		product.result = p.Name(p.Catalog.Current(p.Now)[0].Name)
		product.link = "/admin/products"
		customer.link = "/admin/new-customer"
	case len(s.Drafts) > 0:
		product.key = "draft"
		product.link = ProductPath(s.Drafts[0].Product, "review")
	default:
		product.link = "/admin/new-product"
	}
	key.done = s.Key != nil
	if key.done {
		key.result = s.Key.Name
	}
	customer.done = s.Customer != nil
	if customer.done {
		customer.result = s.Customer.Name
		customer.link = CustomerPath(s.Customer.ID)
		resource.link = CustomerPath(s.Customer.ID, "new-resource")
	}
	resource.done = s.Resource != nil
	if resource.done {
		resource.result = string(s.Resource.ID)
		resource.link = ui.Path("/admin/resources", s.Resource.ID)
	}
	return []firstStep{seller, product, key, customer, resource}
}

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
			data[f.Name] = billing.Datum{Text: map[formula.Type]string{
				formula.Number: "1", formula.Text: "example", formula.Boolean: "false",
			}[f.Type]}
		}
	}
	return b.Events[0].Type, data
}
