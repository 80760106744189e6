package admin

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/operations"
	"meterbook/views/ui"
)

// firstStep is an item of the checklist.
type firstStep struct {
	key    string
	done   bool
	result string // What was done.
	link   string // Where to do it; empty if that is not possible yet, or not for this user.
	// optional is set on a step that the checklist does not wait for.
	optional bool
}

func (step firstStep) isPending() bool { return !step.done && !step.optional }

// steps returns what the chosen kind of business needs, in order.
func (s Start) steps(p *ui.Page) []firstStep {
	seller, product, key := sellerStep(p), s.productStep(p), s.keyStep(p)
	customer, resource := s.customerStep(p), s.resourceStep()
	tax := firstStep{key: "tax", done: s.TaxRules, result: p.T("tax.title"), link: "/admin/tax-rules", optional: true}
	// These happen outside the console, and each has a template of its own.
	event := firstStep{key: "event", done: s.Event != nil, optional: true}
	bill := firstStep{key: "bill", done: s.Bill != nil, optional: true}
	serve := firstStep{key: "serve", optional: true}
	switch s.Kind {
	case operations.PrepaidAPI:
		return []firstStep{seller, product, paidStep(p), key, customer, s.fundsStep(p), resource, event, serve, bill}
	case operations.Subscriptions:
		return []firstStep{
			seller, tax, product, paidStep(p), s.signUpStep(p), customer, s.fundsStep(p), s.subscriptionStep(),
			resource, key, event, serve, s.invoiceStep(),
		}
	case operations.Hosting:
		customer.key = "move_in"
		if !customer.done && customer.link != "" {
			customer.link = "/admin/import-customers"
		}
		return []firstStep{seller, tax, product, paidStep(p), customer, resource, key, s.webhookStep(p), event, serve, bill}
	case operations.Transactions:
		return []firstStep{seller, tax, product, paidStep(p), key, customer, resource, event, bill}
	default:
		return []firstStep{seller, product, key, customer, resource, event, bill}
	}
}

// isFinished reports whether there is a bill, and no step is still needed.
func (s Start) isFinished(p *ui.Page) bool {
	return s.Bill != nil && !slices.ContainsFunc(s.steps(p), firstStep.isPending)
}

// forOwners returns a link if the reader is an owner, and otherwise none.
func forOwners(p *ui.Page, link string) string {
	if p.User.Role != billing.Owner {
		return ""
	}
	return link
}

const sellerFromStart = "/admin/seller?next=/admin/start"

func sellerStep(p *ui.Page) firstStep {
	return firstStep{key: "seller", done: p.Seller.Name != "", result: p.Seller.Name, link: forOwners(p, sellerFromStart)}
}

func (s Start) productStep(p *ui.Page) firstStep {
	switch {
	case p.Catalog.Size() > 0:
		return firstStep{key: "product", done: true, result: p.Name(p.Catalog.Current(p.Now)[0].Name), link: "/admin/products"}
	case len(s.Drafts) > 0:
		return firstStep{key: "draft", link: ProductPath(s.Drafts[0].Product, "review")}
	}
	return firstStep{key: "product", link: ui.Link("/admin/new-product", nil, "sample", s.Kind.Sample())}
}

func paidStep(p *ui.Page) firstStep {
	if !p.TakesCards && (p.Seller.BankAccount != "" || p.Seller.Transfer != "") {
		return firstStep{key: "paid", done: true, result: p.T("start.by_transfer"), link: forOwners(p, sellerFromStart)}
	}
	return firstStep{key: "paid", done: p.TakesCards, result: "Stripe", link: forOwners(p, "/admin/payments/stripe")}
}

func (s Start) signUpStep(p *ui.Page) firstStep {
	return firstStep{
		key: "sign_up", done: s.SignUps, result: p.T("options.title"), link: forOwners(p, "/admin/sign-in"), optional: true,
	}
}

func (s Start) keyStep(p *ui.Page) firstStep {
	step := firstStep{key: "key", done: s.Key != nil, link: forOwners(p, "/admin/keys")}
	if step.done {
		step.result = s.Key.Name
	}
	return step
}

func (s Start) webhookStep(p *ui.Page) firstStep {
	return firstStep{
		key: "webhook", done: s.Webhooks, result: p.T("webhooks.title"), link: forOwners(p, "/admin/webhooks"), optional: true,
	}
}

func (s Start) customerStep(p *ui.Page) firstStep {
	switch {
	case s.Customer != nil:
		return firstStep{key: "customer", done: true, result: s.Customer.Name, link: CustomerPath(s.Customer.ID)}
	case p.Catalog.Size() > 0:
		return firstStep{key: "customer", link: "/admin/new-customer"}
	}
	return firstStep{key: "customer"}
}

// onCustomer returns the link to one of the first customer's pages, if there is a customer.
func (s Start) onCustomer(page string) string {
	if s.Customer == nil {
		return ""
	}
	return CustomerPath(s.Customer.ID, page)
}

// fundsStep stays done when the money has been spent.
func (s Start) fundsStep(p *ui.Page) firstStep {
	a := s.Customer
	if a == nil || a.Balance() <= 0 && a.PaymentDays == 0 && s.Bill == nil && s.Subscription == nil {
		return firstStep{key: "funds", link: s.onCustomer(string(Transfer))}
	}
	balance := p.T("start.balance", "amount", p.Headline(a.Balance().Number(), a.Currency))
	return firstStep{key: "funds", done: true, result: balance, link: CustomerPath(a.ID)}
}

func (s Start) subscriptionStep() firstStep {
	if sub := s.Subscription; sub != nil {
		return firstStep{key: "subscription", done: true, result: string(sub.ID), link: ui.Path("/admin/subscriptions", sub.ID)}
	}
	return firstStep{key: "subscription", link: s.onCustomer("buy")}
}

func (s Start) resourceStep() firstStep {
	if r := s.Resource; r != nil {
		return firstStep{key: "resource", done: true, result: r.Label(), link: ui.Path("/admin/resources", r.ID)}
	}
	if sub := s.Subscription; sub != nil { // Otherwise it would get the default plan.
		form := CustomerPath(sub.Account, "new-resource")
		return firstStep{key: "resource", link: ui.Link(form, nil, "product", string(sub.Product), "plan", string(sub.Plan))}
	}
	return firstStep{key: "resource", link: s.onCustomer("new-resource")}
}

func (s Start) invoiceStep() firstStep {
	if v := s.Invoice; v != nil {
		return firstStep{key: "invoice", done: true, result: v.ID.String(), link: "/admin/invoices/" + v.ID.String()}
	}
	return firstStep{key: "invoice"}
}
