// Package ui holds the components that all pages share.
package ui

import (
	"cmp"
	"errors"
	"maps"
	"net/url"
	"strconv"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/brand"
	"meterbook/billing/catalog"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/operations"
	"meterbook/billing/overdue"
	"meterbook/views/locale"
	"meterbook/views/words"
)

// Page is the context that every page is rendered with.
type Page struct {
	locale.Locale
	Now     time.Time
	Sandbox bool
	Mail    bool
	Catalog *catalog.Catalog
	Seller  billing.Seller
	Brand   brand.Brand
	// TakesCards says, in the console, that Stripe is connected.
	TakesCards bool
	// HasTaxRules is loaded only for a form that creates an account.
	HasTaxRules bool
	// ClockJump is set while jobs wait because the machine's clock has jumped.
	ClockJump operations.ClockJump

	User    billing.User          // Blank if nobody is signed in.
	Outlook overdue.AccountStatus // Of the account whose portal this is, if it is one.
	Stops   []notice.Facts        // Why that account's resources are blocked, if its usage has been loaded.
	CanAct  bool                  // The user may change that account, not only see it.
	Viewing bool                  // A staff user is viewing the customer's portal.
	// Accounts are those that the user can switch among. It is empty for the staff and for a portal link.
	Accounts []billing.Membership
	// Customer is the one that a page of the console is about.
	Customer billing.Account

	URL    *url.URL
	Framed bool // The page is shown in a frame on another site.
	CSRF   string
	Flash  string     // The result of the previous form.
	Typed  url.Values // The form that was sent, to show again.
	Err    error      // Why it was not accepted.
	// Concerning is the price book that names the plans and attributes in Err's reasons.
	Concerning *book.Book
	// errShown records that a field has shown Err, so nothing else needs to.
	errShown bool
}

// Account returns the account whose portal is shown. It is blank in the console.
func (p *Page) Account() billing.Account { return p.Outlook.Account }

// Currency returns the currency of the portal's account, or in the console of the customer.
func (p *Page) Currency() money.Currency { return cmp.Or(p.Account().Currency, p.Customer.Currency) }

// Amount formats an amount in the page's currency.
func (p *Page) Amount(a money.Amount) string { return p.Money(a, p.Currency()) }

// InConsole reports whether the reader is of the staff, and is not viewing a customer's portal.
func (p *Page) InConsole() bool { return p.User.IsStaff() && p.Account().ID == "" }

// Own takes the portal's path of a bill, record, resource, subscription or order. In the console it returns the
// console's path for it, and in the portal the same path.
func (p *Page) Own(path string) string {
	if p.InConsole() {
		return "/admin" + path
	}
	return path
}

// Book returns a product's current book.
func (p *Page) Book(product billing.ProductID) *book.Book { return p.Catalog.At(product, p.Now).Book }

// Product names a product.
func (p *Page) Product(product billing.ProductID) string { return p.Name(p.Book(product).Name) }

// Reason returns the text of a refusal.
func (p *Page) Reason(b *book.Book, r billing.Reason) string {
	return words.Reason(p.Locale, b, p.Currency(), r)
}

// With returns this page's URL with some parameters set, or removed if their value is empty. It drops the cursor, so
// that a list starts from its first page.
func (p *Page) With(pairs ...string) string {
	query := maps.Clone(p.URL.Query())
	query.Del("after")
	return Link(p.URL.EscapedPath(), query, pairs...)
}

// Link adds parameters to a path. The query may be nil.
func Link(path string, query url.Values, pairs ...string) string {
	if query == nil {
		query = url.Values{}
	}
	for i := 0; i < len(pairs); i += 2 {
		query.Del(pairs[i])
		if pairs[i+1] != "" {
			query.Set(pairs[i], pairs[i+1])
		}
	}
	return strings.TrimSuffix(path+"?"+query.Encode(), "?")
}

// AddQuery adds parameters to an address on another site, which may have its own.
func AddQuery(address string, query url.Values) string {
	u, err := url.Parse(address)
	if err != nil {
		return address
	}
	u.RawQuery = strings.TrimPrefix(u.RawQuery+"&"+query.Encode(), "&")
	return u.String()
}

// PlanChoice returns the parameters that name a plan to the checkout, or to the operator's own sign-up page.
func PlanChoice(b *book.Book, plan *book.Plan, months int, trial bool) url.Values {
	choice := url.Values{"product": {string(b.Product)}, "plan": {string(plan.ID)}}
	if plan.Prepaid != nil {
		choice.Set("months", strconv.Itoa(months))
	}
	if trial {
		choice.Set("trial", "on")
	}
	return choice
}

// Payable formats an amount that the account is asked to pay.
func (p *Page) Payable(a money.Amount) string {
	return p.Amount(words.Payable(a, p.Currency()))
}

// Path joins a list's path, an escaped id and any further segments.
func Path[T ~string](list string, id T, further ...string) string {
	return strings.Join(append([]string{list, url.PathEscape(string(id))}, further...), "/")
}

func (p *Page) formError() *billing.Error {
	e, _ := errors.AsType[*billing.Error](p.Err)
	return e
}

// Refused reports whether the form was refused for the given reason.
func (p *Page) Refused(code billing.ReasonCode) bool {
	for _, r := range billing.ReasonsOf(p.Err) {
		if r.Code == code {
			return true
		}
	}
	return false
}

// problems lists what was wrong with the form, unless a field has said so.
func (p *Page) problems() (list []string) {
	e := p.formError()
	if e == nil || p.errShown {
		return nil
	}
	for _, r := range e.Reasons {
		list = append(list, p.Reason(p.Concerning, r))
	}
	if len(list) == 0 {
		return []string{p.Fault(e.Field, e)}
	}
	return list
}
