package ui

import (
	"slices"

	"meterbook/billing/book"
	"meterbook/billing/catalog"
)

// What a menu's sections depend on. In the console "sold" means to anyone, and in the portal to its account.

func all(conditions ...func(*Page) bool) func(*Page) bool {
	return func(p *Page) bool {
		return !slices.ContainsFunc(conditions, func(holds func(*Page) bool) bool { return !holds(p) })
	}
}

func not(holds func(*Page) bool) func(*Page) bool { return func(p *Page) bool { return !holds(p) } }

func sold(p *Page) []*catalog.Edition {
	switch {
	case p.Catalog == nil: // The database is away.
		return nil
	case p.Account().ID == "":
		return p.Catalog.Current(p.Now)
	}
	return p.Catalog.SoldIn(p.Account().Currency, p.Now)
}

func sellsAnything(p *Page) bool { return len(sold(p)) > 0 }

func isMetered(p *Page) bool {
	return slices.ContainsFunc(sold(p), func(e *catalog.Edition) bool { return len(e.Events) > 0 })
}

// sellsPrepaid counts closed plans only for the staff, who still manage their subscriptions.
func sellsPrepaid(p *Page) bool {
	isOffered := func(plan *book.Plan) bool { return plan.Prepaid != nil && (!plan.Closed || p.InConsole()) }
	return slices.ContainsFunc(sold(p), func(e *catalog.Edition) bool { return slices.ContainsFunc(e.Plans, isOffered) })
}

func hasRivalPlans(p *Page) bool {
	return slices.ContainsFunc(sold(p), func(e *catalog.Edition) bool { return len(e.Plans) > 1 })
}

// hasChoice is false if there is only one thing to buy. Its price is still linked at the foot of every page.
func hasChoice(p *Page) bool { return len(sold(p)) > 1 || hasRivalPlans(p) }

func hasResources(p *Page) bool     { return p.Outlook.Has.Resources }
func hasSubscriptions(p *Page) bool { return p.Outlook.Has.Subscriptions }
func hasNotices(p *Page) bool       { return p.Outlook.Has.Notices }
func hasBills(p *Page) bool         { return p.Outlook.Has.Bills }
func hasCosts(p *Page) bool         { return hasResources(p) || hasBills(p) || hasSubscriptions(p) }
func takesCards(p *Page) bool       { return p.TakesCards }
func isViewing(p *Page) bool        { return p.Viewing }
func mayAct(p *Page) bool           { return p.CanAct }

func usesResources(p *Page) bool     { return hasResources(p) || len(p.Creatable()) > 0 }
func usesSubscriptions(p *Page) bool { return hasSubscriptions(p) || sellsPrepaid(p) }

// Creatable returns the products of which the page's account can be given a resource here: in the portal, those
// that are self-service.
func (p *Page) Creatable() []*catalog.Edition {
	return slices.DeleteFunc(p.Catalog.OnSale(p.Currency(), p.Now), func(e *catalog.Edition) bool {
		return !p.MayManage(e.Book)
	})
}

// MayManage reports whether a product's resources are created and released on pages like this one.
func (p *Page) MayManage(b *book.Book) bool { return b.SelfService || p.InConsole() }
