package ui

import (
	"slices"
	"strings"

	"meterbook/billing"
)

// section is an entry of a menu. It is highlighted on its own path, and on the paths in also.
type section struct {
	key       string
	path      string
	also      []string
	forOwners bool // The rest of the staff cannot open it.
	// when says whether the reader has a use for it; nil for always. A hidden page can still be opened by its URL.
	when func(*Page) bool
}

// group is some sections under a name. A folded one opens on a click, or on one of its own pages.
type group struct {
	key      string // Empty for the first, whose first section is the start page.
	folded   bool
	sections []section
}

var customerMenu = []group{{sections: []section{
	{key: "nav.overview", path: "/"},
	{key: "nav.notices", path: "/notices", when: hasNotices},
}}, {key: "nav.group.services", sections: []section{
	{key: "nav.resources", path: "/resources", also: []string{"/new-resource"}, when: usesResources},
	{key: "nav.subscriptions", path: "/subscriptions", also: []string{"/buy", "/renew"}, when: usesSubscriptions},
	{key: "nav.pricing", path: "/pricing", also: []string{"/checkout"}, when: hasChoice},
}}, {key: "nav.group.usage", sections: []section{
	{key: "nav.explorer", path: "/explorer", when: hasCosts},
	{key: "nav.usage", path: "/usage", also: []string{"/records"}, when: all(hasResources, isMetered)},
	{key: "nav.advice", path: "/advice", when: all(hasResources, isMetered, hasRivalPlans)},
}}, {key: "nav.group.billing", sections: []section{
	{key: "nav.balance", path: "/balance", also: []string{"/top-up"}},
	{key: "nav.bills", path: "/bills", when: hasBills},
	{key: "nav.orders", path: "/orders", when: hasSubscriptions},
	{key: "nav.invoices", path: "/invoices"},
}}, {key: "nav.group.settings", folded: true, sections: []section{
	{key: "nav.my_settings", path: "/settings"},
	{key: "nav.team", path: "/team"},
	{key: "nav.budgets", path: "/budgets"},
	{key: "nav.notices", path: "/notices", when: not(hasNotices)},
	{key: "nav.security", path: "/security", when: not(isViewing)},
}}}

var staffMenu = []group{{sections: []section{
	{key: "nav.dashboard", path: "/admin"},
	{key: "nav.start", path: "/admin/start"},
}}, {key: "nav.group.billing", sections: []section{
	{key: "nav.customers", path: "/admin/customers", also: []string{
		"/admin/new-customer", "/admin/bills", "/admin/records", "/admin/resources",
		"/admin/subscriptions", "/admin/orders", "/admin/import-customers",
	}},
	{
		key: "nav.renewals", path: "/admin/renewals", when: sellsPrepaid,
		also: []string{"/admin/overdue", "/admin/pause", "/admin/renew", "/admin/cancel"},
	},
	{key: "renewals.overdue", path: "/admin/overdue", also: []string{"/admin/pause"}, when: all(sellsAnything, not(sellsPrepaid))},
	{key: "nav.invoices", path: "/admin/invoices"},
	{key: "nav.reports", path: "/admin/reports", when: sellsAnything},
	{key: "nav.payments", path: "/admin/payments", when: takesCards},
}}, {key: "nav.group.catalog", sections: []section{
	{key: "nav.products", path: "/admin/products", also: []string{"/admin/new-product"}},
	{key: "nav.coupons", path: "/admin/coupons", also: []string{"/admin/new-coupon"}, when: sellsAnything},
}}, {key: "nav.group.usage", sections: []section{
	{key: "nav.events", path: "/admin/events", when: isMetered},
	{key: "nav.import", path: "/admin/import", when: all(isMetered, mayAct)},
}}, {key: "nav.group.system", sections: []section{
	{
		key: "nav.operations", path: "/admin/operations",
		also: []string{"/admin/outbox", "/admin/verify", "/admin/restore", "/admin/alerts"},
	},
	{key: "nav.audit", path: "/admin/audit"},
}}, {key: "nav.group.settings", folded: true, sections: []section{
	{key: "start.seller", path: "/admin/seller", forOwners: true},
	{key: "tax.title", path: "/admin/tax-rules"},
	{key: "brand.title", path: "/admin/brand", forOwners: true},
	{key: "nav.payments", path: "/admin/payments", when: not(takesCards)},
	{key: "nav.staff", path: "/admin/staff", also: []string{"/admin/sign-in"}, forOwners: true},
	{key: "nav.keys", path: "/admin/keys", forOwners: true},
	{key: "webhooks.title", path: "/admin/webhooks", forOwners: true},
	{key: "channels.title", path: "/admin/channels", forOwners: true},
	{key: "preferences.title", path: "/admin/preferences"},
	{key: "nav.security", path: "/security"},
}}}

func (p *Page) wholeMenu() []group {
	if p.Account().ID != "" {
		return customerMenu
	}
	return staffMenu
}

// menu returns the groups with the sections that the reader can use.
func (p *Page) menu() (groups []group) {
	for _, g := range p.wholeMenu() {
		g.sections = slices.DeleteFunc(slices.Clone(g.sections), func(s section) bool { return !p.shows(s) })
		if len(g.sections) > 0 {
			groups = append(groups, g)
		}
	}
	return groups
}

func (p *Page) home() string { return p.wholeMenu()[0].sections[0].path }

func (p *Page) shows(s section) bool {
	return (!s.forOwners || p.User.Role == billing.Owner) && (s.when == nil || s.when(p))
}

func (p *Page) isIn(s section) bool {
	return slices.ContainsFunc(append([]string{s.path}, s.also...), func(path string) bool {
		return p.URL.Path == path || s.path != p.home() && strings.HasPrefix(p.URL.Path, path+"/")
	})
}
