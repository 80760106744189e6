package ui

import (
	"github.com/a-h/templ"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/subscription"
	"meterbook/views/locale"
)

// BillBadge says whether a bill is paid.
func BillBadge(p *Page, s bill.Summary) templ.Component {
	switch {
	case s.Total < 0:
		return Badge(Quiet, p.T("state.returned"))
	case s.Status() == bill.Unpaid && (p.Account().HasTerms() || p.Customer.HasTerms()):
		return Badge(Quiet, p.T("due.on_account"))
	case s.Status() == bill.Unpaid:
		return Badge(Bad, p.T("state.unpaid"))
	}
	return Badge(Good, p.T("state.paid"))
}

// ResourceBadge says whether a resource is served and, if not, each reason why.
func ResourceBadge(p *Page, r billing.Resource) templ.Component {
	if r.State() == billing.Released {
		return Badge(Quiet, p.T("state.released"))
	}
	var badges []templ.Component
	for _, cause := range r.Causes() {
		badges = append(badges, Badge(Bad, locale.Word(p.Locale, "held", cause)))
	}
	if len(badges) == 0 {
		return Badge(Good, p.T("state.active"))
	}
	return templ.Join(badges...)
}

// SubscriptionBadge says whether a subscription is running.
func SubscriptionBadge(p *Page, s subscription.Subscription) templ.Component {
	tones := map[subscription.State]Tone{subscription.Active: Good, subscription.Expired: Bad, subscription.Released: Quiet}
	return Badge(tones[s.State], locale.Word(p.Locale, "state", s.State))
}
