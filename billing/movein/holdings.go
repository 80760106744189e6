package movein

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/entitlement"
	"meterbook/billing/subscription"
)

// offer is the plan and region that a row names.
type offer struct {
	*catalog.Edition
	plan *book.Plan
	entitlement.Placement
}

// holder is an account with what it has so far, in the database and in the file.
type holder struct {
	*planner
	*Customer
	Existing
	onPlan  map[*book.Plan]int64
	covered map[offer]subscription.Subscription
	// uncertain has the products with a bad subscription row, so that their resources are not blamed for it.
	uncertain map[string]bool
}

// addHoldings plans an account's new subscriptions, and then its new resources.
func (p *planner) addHoldings(c *Customer, rows []*values) {
	h := holder{
		planner: p, Customer: c, Existing: p.Accounts[c.Account.ID],
		onPlan: map[*book.Plan]int64{}, covered: map[offer]subscription.Subscription{}, uncertain: map[string]bool{},
	}
	for _, s := range h.LiveSubscriptions {
		if s.Covers(p.Now) {
			h.covered[p.offerOf(s.Product, s.Placement())] = s
		}
	}
	for _, r := range h.LiveResources {
		h.onPlan[p.Catalog.At(r.Product, p.Now).Plan(r.Plan)]++
	}
	lastOn := map[offer]*values{}
	for _, v := range rows {
		if v.Kind == SubscriptionKind {
			h.addSubscription(v)
			h.uncertain[v.text("product")] = h.uncertain[v.text("product")] || !v.ok()
		}
	}
	for _, v := range rows {
		if v.Kind != ResourceKind {
			continue
		}
		if o, ok := h.choose(v); ok && h.addResource(v, o) {
			lastOn[o] = v
		}
	}
	for o, v := range lastOn {
		if s, covered := h.covered[o]; covered && !h.uncertain[string(o.Product)] {
			v.refuse(h.holdings(o.Book).CheckPurchase(s, nil))
		}
	}
}

func (p *planner) offerOf(product billing.ProductID, at entitlement.Placement) offer {
	e := p.Catalog.At(product, p.Now)
	return offer{e, e.Plan(at.Plan), at}
}

// choose reads a row's product, plan and region. Closed and private ones are open to it: the customer has them already.
func (h *holder) choose(v *values) (o offer, ok bool) {
	e, err := h.Catalog.Choose(billing.ProductID(v.text("product")), h.Now)
	if !v.check("product", err) {
		return o, false
	}
	plan, planErr := h.choosePlan(e, v.text("plan"))
	region, regionErr := e.ChooseRegion(billing.RegionID(v.text("region")))
	v.check("plan", planErr)
	v.check("region", regionErr)
	if planErr != nil || regionErr != nil {
		return o, false
	}
	o = offer{e, plan, entitlement.Placement{Plan: plan.ID, Region: region.ID}}
	if h.Account.Currency != "" {
		v.refuse(entitlement.CheckCurrency(e.Book, h.Account))
	}
	v.refuse(entitlement.CheckWithdrawal(h.Catalog, e.Product, o.Placement, h.Now))
	return o, true
}

// choosePlan finds the plan that a cell names. For one that only a scheduled version has, it says how long to wait.
func (p *planner) choosePlan(e *catalog.Edition, text string) (*book.Plan, error) {
	if plan := findPlan(e.Book, text); plan != nil {
		return plan, nil
	}
	for _, next := range p.Catalog.Coming(e.Product, p.Now) {
		if findPlan(next.Book, text) != nil {
			return nil, fmt.Errorf("%.60q is new in version %d, which takes effect at %s; import the file from then on",
				text, next.Version, next.EffectiveAt.UTC().Format(time.RFC3339))
		}
	}
	return e.ChoosePlan(billing.PlanID(text))
}

// findPlan returns the plan with an id, or else the only one whose id or English name is the text in any case, or nil.
func findPlan(b *book.Book, text string) *book.Plan {
	if plan := b.Plan(billing.PlanID(text)); plan != nil || text == "" {
		return plan
	}
	alike := slices.DeleteFunc(slices.Clone(b.Plans), func(plan *book.Plan) bool {
		return !strings.EqualFold(string(plan.ID), text) && !strings.EqualFold(plan.Name.In(billing.English), text)
	})
	if len(alike) != 1 {
		return nil
	}
	return alike[0]
}

// holdings returns the account's subscriptions and resources of a product, old and new.
func (h *holder) holdings(b *book.Book) subscription.Holdings {
	all := subscription.Holdings{
		Book: b, Raised: h.Account.Raised, Now: h.Now,
		Subscriptions: slices.Clone(h.LiveSubscriptions), Resources: slices.Clone(h.LiveResources),
	}
	for _, q := range h.Subscriptions {
		all.Subscriptions = append(all.Subscriptions, q.After)
	}
	for _, r := range h.Resources {
		all.Resources = append(all.Resources, r.Resource)
	}
	all.Subscriptions = slices.DeleteFunc(all.Subscriptions, func(s subscription.Subscription) bool {
		return s.Product != b.Product
	})
	all.Resources = slices.DeleteFunc(all.Resources, func(r billing.Resource) bool { return r.Product != b.Product })
	return all
}
