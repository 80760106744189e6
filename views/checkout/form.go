// Package checkout renders the pages on which a customer gets onto a plan.
package checkout

import (
	"errors"
	"slices"
	"strings"

	"github.com/a-h/templ"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/checkout"
	"meterbook/billing/payment"
	"meterbook/views/ui"
)

// Path is the checkout's.
const Path = "/checkout"

// Form is a choice with its quote, and what else could be chosen.
type Form struct {
	checkout.Quote
	Book *book.Book
	// Quoted says that the quote is the account's own. Otherwise it is at list prices.
	Quoted      bool
	Resources   []billing.Resource // The account's live ones, of this product.
	Cards       payment.Offer
	CouponError error // Why the code that was entered is left out of the quote.
	SignUp      SignUp
}

// SignUp is how a visitor can get an account.
type SignUp struct {
	ByMail   bool
	Provider string // Its name, if there is one.
	URL      string // The operator's own page, if nobody can register here.
}

// Transient lists the form's fields that never go into an address. The code of a coupon waits for its button, since
// each wrong one counts against the customer.
var Transient = []string{
	"csrf", ui.AccountField, "key", "next", "email", "save",
	"agreed_action", "agreed_subscription", "agreed_price", "agreed_card", "agreed_transfer",
}

// live returns the attributes that fetch the form again as it is filled in. They are for an element around it, so
// that a keystroke's delay outlasts the swap. Only typing is delayed: any other input is replaced with the form, and so
// must abort the request in flight at once.
func live() templ.Attributes {
	return templ.Attributes{
		"hx-get": Path, "hx-sync": "this:replace", "hx-replace-url": "true",
		"hx-trigger": "input delay:250ms target:[hx-preserve], change target::not([hx-preserve])",
		"hx-include": "#checkout", "hx-select": "#checkout", "hx-target": "#checkout", "hx-swap": "outerHTML",
		"hx-params": "not code," + strings.Join(Transient, ","),
	}
}

// kept returns the attributes of an input that stays as it is when the form around it is replaced.
func kept(pairs ...string) templ.Attributes {
	all := templ.Attributes{"hx-preserve": true}
	for i := 0; i < len(pairs); i += 2 {
		all[pairs[i]] = pairs[i+1]
	}
	return all
}

func (f Form) plan() *book.Plan { return f.Book.Plan(f.Plan) }

// plans returns those that can be chosen. A subscription that is named can only go to another prepaid plan, and never
// leaves a private one.
func (f Form) plans() []*book.Plan {
	return slices.DeleteFunc(slices.Clone(f.Book.Plans), func(plan *book.Plan) bool {
		if plan.ID == f.Plan || f.Held != nil && plan.ID == f.Held.Plan {
			return false
		}
		return plan.Closed || plan.Private || f.plan().Private || f.Subscription != "" && plan.Prepaid == nil
	})
}

// buysTerm reports whether the order chooses a term, and how it is renewed.
func (f Form) buysTerm() bool { return f.Action == checkout.Buy || f.Action == checkout.Renew }

// renewsAutomatically reports whether the order is for a running subscription that does, and so can choose its next term.
func (f Form) renewsAutomatically() bool { return f.Held != nil && f.Held.AutoTerm(f.Book) != 0 }

func (f Form) isChange() bool { return f.Action == checkout.Change || f.Action == checkout.Schedule }

// resourcesListed keeps the form short. A link can choose any other.
const resourcesListed = 12

func (f Form) isChosen(r billing.Resource) bool { return slices.Contains(f.Targets.Existing, r.ID) }

// isCarried reports whether a resource is on the order's subscription, and so has no say.
func (f Form) isCarried(r billing.Resource) bool {
	return f.Held != nil && f.Held.Serves(r) && (len(f.Following) > 0 || f.Held.Plan == f.Plan)
}

func (f Form) listed() (listed []billing.Resource) {
	for _, r := range checkout.Movable(f.Book, f.Resources) {
		inRegion := r.Region == f.Region || len(f.Targets.Existing) == 0 && f.Subscription == ""
		canJoin := inRegion && (f.Action != checkout.Schedule || f.isCarried(r))
		if f.isChosen(r) || canJoin && len(listed) < resourcesListed {
			listed = append(listed, r)
		}
	}
	return listed
}

func (f Form) canCreate() bool {
	return f.Book.SelfService && f.Action != checkout.Schedule && !f.plan().Private
}

func (f Form) newResource() checkout.NewResource {
	if f.Targets.New != nil {
		return *f.Targets.New
	}
	return checkout.NewResource{Name: checkout.SuggestName(f.Book, f.Resources)}
}

// isOrderable reports whether confirming could succeed, at least once the fields beside it are filled in.
func (f Form) isOrderable() bool {
	e, _ := errors.AsType[*billing.Error](f.Problem)
	if e == nil {
		return !f.IsEmpty() || f.Funding.TopUp > 0
	}
	isNameInUse := len(e.Reasons) == 1 && e.Reasons[0].Code == billing.AlreadyExists
	return isNameInUse || f.LacksCountry || e.Field == "name" || strings.HasPrefix(e.Field, "attributes.")
}

func (f Form) couponFault(p *ui.Page) string {
	e, _ := errors.AsType[*billing.Error](f.CouponError)
	switch {
	case e == nil:
		return ""
	case len(e.Reasons) > 0:
		return p.Reason(f.Book, e.Reasons[0])
	case e.Field == "":
		return p.Fault("", e)
	}
	return p.Fault(p.T("coupon.code"), e)
}
