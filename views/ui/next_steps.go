package ui

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/billing/overdue"
	"meterbook/billing/payment"
	"meterbook/billing/wallet"
)

// NextStep links to where the reader can resolve a refusal or fill an empty page. It gives no link if their role, or
// the installation, does not offer that step.
type NextStep func(*Page) Crumb

// To is a step that is open to every reader of the page. Its text is the message with the id.
func To(id, link string) NextStep {
	return func(p *Page) Crumb { return Crumb{Text: p.T(id), Link: link} }
}

// If offers a step only under a condition.
func (s NextStep) If(condition bool) NextStep {
	if !condition {
		return func(*Page) Crumb { return Crumb{} }
	}
	return s
}

// action is a step that changes the page's account: at a path of the portal, or below the customer's in the console.
func action(p *Page, id, portal, console string) Crumb {
	if !p.InConsole() {
		return To(id, portal).If(p.CanAct && portal != "")(p)
	}
	return To(id, Path("/admin/customers", p.Customer.ID, console)).If(p.CanAct && p.Customer.ID != "")(p)
}

// ClearFilters shows the page without its query.
func ClearFilters(p *Page) Crumb {
	return To("next.clear_filters", p.URL.EscapedPath()).If(p.URL.RawQuery != "")(p)
}

// TopUp adds to the account's balance.
func TopUp(p *Page) Crumb {
	if p.InConsole() {
		return action(p, "money.transfer", "", "transfer")
	}
	return action(p, "top_up.title", "/top-up", "")
}

// Subscribe buys a prepaid plan.
func Subscribe(p *Page) Crumb {
	if !sellsPrepaid(p) {
		return Crumb{}
	}
	return action(p, "buy.title", "/pricing", "buy")
}

// CreateResource leads to the form or, if nothing is self-service, to the operator's app.
func CreateResource(p *Page) Crumb {
	if len(p.Creatable()) == 0 && p.InConsole() {
		return CreateProduct(p)
	} else if len(p.Creatable()) == 0 {
		return OpenApp(p)
	}
	return action(p, "resources.new", "/new-resource", "new-resource")
}

// StartUsing leads an account that has no resources to its first, and any other to those that it has.
func StartUsing(p *Page) Crumb {
	if hasResources(p) {
		return To("nav.resources", "/resources")(p)
	}
	return cmp.Or(CreateResource(p), SeePrices(p))
}

// SeePrices opens the price page, of the product that a form is about if there is one.
func SeePrices(p *Page) Crumb {
	if p.Concerning != nil {
		return To("next.compare_plans", Path("/pricing", p.Concerning.Product))(p)
	}
	return To("next.see_prices", "/pricing").If(sellsAnything(p))(p)
}

// OpenApp leads a customer to the operator's own app or, without one, to support.
func OpenApp(p *Page) Crumb {
	if p.AppLink() == "" || p.InConsole() {
		return ContactSupport(p)
	}
	return Crumb{Text: p.T("next.open_app", "seller", p.brand()), Link: p.AppLink()}
}

// ContactSupport is for what only the staff can resolve.
func ContactSupport(p *Page) Crumb {
	return To("next.contact_support", p.supportLink()).If(p.supportLink() != "" && !p.InConsole())(p)
}

// CreateProduct is the staff's step where nothing is on sale. Anyone else gets support.
func CreateProduct(p *Page) Crumb {
	if !p.InConsole() {
		return ContactSupport(p)
	}
	return To("book.new", "/admin/new-product").If(p.CanAct)(p)
}

// ConnectStripe is for a staff owner.
func ConnectStripe(p *Page) Crumb {
	return To("next.connect_stripe", "/admin/payments/stripe").If(p.InConsole() && p.User.Role == billing.Owner)(p)
}

func raiseLimit(p *Page) Crumb { return action(p, "next.raise_limit", "", "terms") }

func reopen(p *Page) Crumb { return action(p, "leaving.reopen.title", "", "close") }

// stepsAfter returns what resolves a refusal. There are none where changing the form does.
func stepsAfter(p *Page, r billing.Reason) []NextStep {
	switch r.Code {
	case billing.AccountOverdue, billing.BalanceShort, payment.NoCard:
		return []NextStep{TopUp}
	case billing.NeedsSubscription:
		return []NextStep{Subscribe}
	case billing.TermNotRunning, billing.TooLateForAuto:
		return []NextStep{To("renew.title", Link(p.Own("/renew"), nil, "id", r.Subject)).If(p.CanAct)}
	case billing.ChangeIsPaid:
		return []NextStep{To("change.title", p.Own(Path("/subscriptions", r.Subject, "change"))).If(p.CanAct)}
	case billing.NotEnoughUnits:
		if p.URL.Path == "/checkout" { // Its form has the units.
			return nil
		}
		return []NextStep{To("nav.subscriptions", "/subscriptions").If(!p.InConsole()), Subscribe}
	case billing.OverLimit, billing.MaxResources:
		return []NextStep{SeePrices, raiseLimit, ContactSupport}
	case billing.NotInPlan, billing.PlanClosed, billing.RegionClosed, billing.NotPrepaid, billing.TrialNotOffered,
		billing.TrialUsed:
		return []NextStep{SeePrices}
	case billing.AlreadyReleased:
		return []NextStep{CreateResource}
	case billing.AccountClosed:
		return []NextStep{reopen, ContactSupport}
	case billing.NotSelfService:
		return []NextStep{OpenApp}
	case payment.NotConnected:
		return []NextStep{ConnectStripe, ContactSupport}
	case billing.PlanPrivate, billing.OtherCurrency, billing.AboveMaximum, billing.OverBalanceLimit, billing.Archived,
		payment.Rejected:
		return []NextStep{ContactSupport}
	case wallet.PaidByCard:
		return []NextStep{To("reverse.see_payment", Path("/admin/payments", r.Subject))}
	case overdue.CollectionsPaused:
		return []NextStep{To("pause.title", "/admin/pause").If(p.InConsole())}
	default:
		return nil
	}
}

// resolutions returns the steps for every reason of the form's refusal.
func (p *Page) resolutions() (steps []NextStep) {
	for _, r := range billing.ReasonsOf(p.Err) {
		steps = append(steps, stepsAfter(p, r)...)
	}
	return steps
}

// links returns the steps that are open to the reader and lead somewhere else, each once.
func (p *Page) links(steps []NextStep) (links []Crumb) {
	for _, step := range steps {
		if link := step(p); link.Link != "" && link.Link != p.URL.RequestURI() && !slices.Contains(links, link) {
			links = append(links, link)
		}
	}
	return links
}
