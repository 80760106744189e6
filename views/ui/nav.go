package ui

import (
	"slices"
	"strings"

	"meterbook/billing"
)

// section is an entry of a menu. It is current on its own path, and on those that it also owns.
type section struct {
	key  string
	path string
	also []string
}

var customerMenu = []section{
	{"nav.overview", "/", nil},
	{"nav.notices", "/notices", nil},

	{"nav.bills", "/bills", nil},
	{"nav.explorer", "/explorer", nil},
	{"nav.usage", "/usage", []string{"/records"}},
	{"nav.advice", "/advice", nil},

	{"nav.resources", "/resources", []string{"/new-resource"}},
	{"nav.subscriptions", "/subscriptions", []string{"/buy", "/renew"}},
	{"nav.orders", "/orders", nil},
	{"nav.pricing", "/pricing", nil},

	{"nav.balance", "/balance", []string{"/top-up"}},
	{"nav.invoices", "/invoices", nil},
	{"nav.budgets", "/budgets", nil},

	{"nav.team", "/team", nil},
	{"nav.my_settings", "/settings", nil},
}

var staffMenu = []section{
	{"nav.dashboard", "/admin", nil},
	{"nav.customers", "/admin/customers", []string{"/admin/new-customer", "/admin/bills", "/admin/records", "/admin/resources", "/admin/subscriptions", "/admin/orders"}},
	{"nav.renewals", "/admin/renewals", []string{"/admin/overdue", "/admin/renew", "/admin/cancel"}},
	{"nav.payments", "/admin/payments", nil},

	{"nav.products", "/admin/products", []string{"/admin/new-product"}},
	{"nav.pricing", "/pricing", nil},

	{"nav.events", "/admin/events", nil},
	{"nav.import", "/admin/import", nil},
	{"nav.operations", "/admin/operations", []string{"/admin/outbox", "/admin/verify", "/admin/alerts"}},
	{"nav.audit", "/admin/audit", nil},

	{"nav.start", "/admin/start", []string{"/admin/seller"}},
	{"nav.staff", "/admin/staff", []string{"/admin/sign-in"}},
	{"nav.keys", "/admin/keys", nil},
	{"webhooks.title", "/admin/webhooks", nil},
	{"channels.title", "/admin/channels", nil},
	{"preferences.title", "/admin/preferences", nil},
}

// groupStarts are the sections that have a gap above them.
var groupStarts = []string{"/bills", "/resources", "/balance", "/team", "/admin/products", "/admin/events", "/admin/start"}

func (s section) startsGroup() bool { return slices.Contains(groupStarts, s.path) }

// forOwners are the sections that the rest of the staff cannot open.
var forOwners = []string{"/admin/webhooks", "/admin/channels", "/admin/staff", "/admin/keys"}

func (p *Page) menu() []section {
	if p.Account().ID != "" {
		return customerMenu
	}
	return slices.DeleteFunc(slices.Clone(staffMenu), func(s section) bool {
		return p.User.Role != billing.Owner && slices.Contains(forOwners, s.path)
	})
}

func (p *Page) isIn(s section) bool {
	return slices.ContainsFunc(append([]string{s.path}, s.also...), func(path string) bool {
		return p.URL.Path == path || s.path != p.menu()[0].path && strings.HasPrefix(p.URL.Path, path+"/")
	})
}
