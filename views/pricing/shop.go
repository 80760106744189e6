package pricing

import (
	"cmp"
	"slices"
	"strconv"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/checkout"
	"meterbook/billing/exact"
	"meterbook/billing/subscription"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// Shop is what the plans' buttons depend on.
type Shop struct {
	// SignUpURL is the operator's own sign-up page, if the reader must go there for an account.
	SignUpURL string
	// These are what the signed-in customer has of the product.
	Plans         []billing.PlanID // Those that their resources are on.
	Subscriptions []subscription.Subscription
	HadTrial      bool
}

// termParameter chooses the term that the cards show. Like the form's own fields, it has a dash.
const termParameter = "term-months"

// benefitsShown keeps the cards short. The comparison has the rest.
const benefitsShown = 8

// planCard is one plan as the price page offers it.
type planCard struct {
	*book.Plan
	price     words.PlanPrice
	benefits  []ui.Benefit
	isCurrent bool
	isPrimary bool
	action    ui.Crumb
}

func (c Calculator) openPlans() []*book.Plan {
	return slices.DeleteFunc(slices.Clone(c.Edition.Plans), func(plan *book.Plan) bool {
		return plan.Closed && !c.Shop.has(plan.ID)
	})
}

func isRunning(s subscription.Subscription) bool { return s.State == subscription.Active }

func (s Shop) running(plan billing.PlanID) int {
	return slices.IndexFunc(s.Subscriptions, func(sub subscription.Subscription) bool {
		return isRunning(sub) && sub.Plan == plan
	})
}

func (s Shop) has(plan billing.PlanID) bool {
	return slices.Contains(s.Plans, plan) || s.running(plan) >= 0
}

// autoTerm returns the months for which the customer's first running subscription renews automatically, or zero.
func (s Shop) autoTerm(b *book.Book) int {
	if i := slices.IndexFunc(s.Subscriptions, isRunning); i >= 0 {
		return s.Subscriptions[i].AutoTerm(b)
	}
	return 0
}

func (c Calculator) cards(p *ui.Page) (cards []planCard) {
	b, months, plans := c.Edition.Book, c.term(p), c.openPlans()
	anyRecommended := slices.ContainsFunc(plans, func(plan *book.Plan) bool { return plan.Recommended })
	for _, plan := range plans {
		card := planCard{Plan: plan, price: words.PriceOfPlan(p.Locale, b, plan, "", months), isCurrent: c.Shop.has(plan.ID)}
		card.benefits = ui.Benefits(p, b, plan, card.price.Charge)
		card.isPrimary = !card.isCurrent && (plan.Recommended || !anyRecommended)
		if c.Edition == p.Catalog.At(b.Product, p.Now) { // Other versions cannot be bought.
			card.action = c.Shop.action(p, b, plan, months)
		}
		cards = append(cards, card)
	}
	return cards
}

// action returns a card's button.
func (s Shop) action(p *ui.Page, b *book.Book, plan *book.Plan, months int) ui.Crumb {
	name := p.Name(plan.Name)
	running := slices.IndexFunc(s.Subscriptions, isRunning)
	isOneMore := b.SelfService && checkout.IsPerResource(plan)
	var trial bool
	text := p.T("pricing.choose", "plan", name)
	switch own := s.running(plan.ID); {
	case own >= 0 && p.CanAct && s.autoTerm(b) != 0 && s.autoTerm(b) < months:
		text = p.T("checkout.renew_for", "term", p.N("count.months", int64(months)))
	case own >= 0:
		return ui.Crumb{Text: p.T("pricing.manage"), Link: ui.Path("/subscriptions", s.Subscriptions[own].ID)}
	case s.has(plan.ID) && plan.Prepaid == nil && (!isOneMore || plan.Closed):
		return ui.Crumb{Text: p.T("pricing.manage"), Link: ui.Link("/resources", nil, "product", string(b.Product))}
	case s.has(plan.ID) && isOneMore:
		text = p.T("pricing.add_another", "resource", p.Name(b.Resource))
	case running >= 0 && plan.ID == b.Renewal.FallBack && p.CanAct:
		return ui.Crumb{
			Text: p.T("resource.switch", "plan", name), Link: ui.Path("/subscriptions", s.Subscriptions[running].ID, "cancel"),
		}
	case plan.Prepaid != nil && plan.Prepaid.Trial > 0 && !s.HadTrial && len(s.Subscriptions) == 0:
		text = p.T("pricing.try", "plan", name, "length", words.Duration(p.Locale, plan.Prepaid.Trial))
		trial = true
	case running >= 0 || len(s.Plans) > 0 && !isOneMore:
		text = p.T("resource.switch", "plan", name)
	case plan.IsFree():
		text = p.T("pricing.start_free")
	case len(b.Plans) == 1:
		text = p.T("pricing.get_started")
	}
	choice := ui.PlanChoice(b, plan, months, trial)
	if s.SignUpURL != "" {
		return ui.Crumb{Text: text, Link: ui.AddQuery(s.SignUpURL, choice)}
	}
	return ui.Crumb{Text: text, Link: ui.Link("/checkout", choice)}
}

// terms returns the shortest term, and each longer one that saves something.
func (c Calculator) terms() []int {
	b := c.Edition.Book
	return slices.DeleteFunc(slices.Sorted(slices.Values(b.Renewal.Months)), func(months int) bool {
		_, most := c.savings(months)
		return months != b.ShortestTerm() && most.Sign() <= 0
	})
}

// savings returns the least and the most that a term saves on a prepaid plan, in per cent.
func (c Calculator) savings(months int) (least, most exact.Number) {
	least = exact.Int(100)
	for _, plan := range c.openPlans() {
		if plan.Prepaid != nil {
			saved := words.SavedPercent(c.Edition.Book, plan, "", months)
			least, most = exact.Min(least, saved), exact.Max(most, saved)
		}
	}
	return least, most
}

// term returns the months that the cards are priced for: those chosen, else the customer's own, else the fewest.
func (c Calculator) term(p *ui.Page) int {
	chosen, _ := strconv.Atoi(p.URL.Query().Get(termParameter))
	if months := cmp.Or(chosen, c.Shop.autoTerm(c.Edition.Book)); slices.Contains(c.terms(), months) {
		return months
	}
	return c.Edition.ShortestTerm()
}

func termName(p *ui.Page, months int) string {
	switch months {
	case 1:
		return p.T("pricing.monthly")
	case 12:
		return p.T("pricing.yearly")
	}
	return p.N("count.months", int64(months))
}

func (c Calculator) termSaving(p *ui.Page, months int) string {
	least, most := c.savings(months)
	if most.Sign() > 0 && !least.Equal(most) {
		return p.T("pricing.save_up_to", "percent", p.Number(most))
	}
	return words.Saving(p.Locale, most)
}
