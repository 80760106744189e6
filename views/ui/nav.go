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
}

// menu is groups of sections, with a gap between them. The first section is the start page.
type menu [][]section

var customerMenu = menu{{
	{key: "nav.overview", path: "/"},
	{key: "nav.notices", path: "/notices"},
}, {
	{key: "nav.bills", path: "/bills"},
	{key: "nav.explorer", path: "/explorer"},
	{key: "nav.usage", path: "/usage", also: []string{"/records"}},
	{key: "nav.advice", path: "/advice"},
}, {
	{key: "nav.resources", path: "/resources", also: []string{"/new-resource"}},
	{key: "nav.subscriptions", path: "/subscriptions", also: []string{"/buy", "/renew"}},
	{key: "nav.orders", path: "/orders"},
	{key: "nav.pricing", path: "/pricing"},
}, {
	{key: "nav.balance", path: "/balance", also: []string{"/top-up"}},
	{key: "nav.invoices", path: "/invoices"},
	{key: "nav.budgets", path: "/budgets"},
}, {
	{key: "nav.team", path: "/team"},
	{key: "nav.my_settings", path: "/settings"},
}}

var staffMenu = menu{{
	{key: "nav.dashboard", path: "/admin"},
	{key: "nav.customers", path: "/admin/customers", also: []string{
		"/admin/new-customer", "/admin/bills", "/admin/records", "/admin/resources",
		"/admin/subscriptions", "/admin/orders",
	}},
	{
		key: "nav.renewals", path: "/admin/renewals",
		also: []string{"/admin/overdue", "/admin/pause", "/admin/renew", "/admin/cancel"},
	},
	{key: "nav.invoices", path: "/admin/invoices"},
	{key: "nav.payments", path: "/admin/payments"},
}, {
	{key: "nav.products", path: "/admin/products", also: []string{"/admin/new-product"}},
	{key: "nav.coupons", path: "/admin/coupons", also: []string{"/admin/new-coupon"}},
	{key: "nav.pricing", path: "/pricing"},
}, {
	{key: "nav.events", path: "/admin/events"},
	{key: "nav.import", path: "/admin/import"},
	{
		key: "nav.operations", path: "/admin/operations",
		also: []string{"/admin/outbox", "/admin/verify", "/admin/restore", "/admin/alerts"},
	},
	{key: "nav.audit", path: "/admin/audit"},
}, {
	{key: "nav.start", path: "/admin/start"},
	{key: "start.seller", path: "/admin/seller", forOwners: true},
	{key: "tax.title", path: "/admin/tax-rules"},
	{key: "nav.staff", path: "/admin/staff", also: []string{"/admin/sign-in"}, forOwners: true},
	{key: "nav.keys", path: "/admin/keys", forOwners: true},
	{key: "webhooks.title", path: "/admin/webhooks", forOwners: true},
	{key: "channels.title", path: "/admin/channels", forOwners: true},
	{key: "preferences.title", path: "/admin/preferences"},
}}

func (p *Page) menu() menu {
	if p.Account().ID != "" {
		return customerMenu
	}
	return staffMenu
}

func (p *Page) home() string { return p.menu()[0][0].path }

func (p *Page) mayOpen(s section) bool { return !s.forOwners || p.User.Role == billing.Owner }

func (p *Page) isIn(s section) bool {
	return slices.ContainsFunc(append([]string{s.path}, s.also...), func(path string) bool {
		return p.URL.Path == path || s.path != p.home() && strings.HasPrefix(p.URL.Path, path+"/")
	})
}
