package movein

import (
	"cmp"
	"math"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/entitlement"
	"meterbook/billing/exact"
	"meterbook/billing/subscription"
)

// maxTermMonths is the longest term that a row can give.
const maxTermMonths = 120

// Resource is a resource that starts now, unless BillFrom is set.
type Resource struct {
	billing.Resource
	BillFrom time.Time
}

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
	plan, planErr := e.ChoosePlan(billing.PlanID(v.text("plan")))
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

// runningTerm reads a subscription's term, price and renewal mode.
func (h *holder) runningTerm(v *values) subscription.Imported {
	in := subscription.Imported{
		ExpiresAt: v.time("expires_at"), Months: v.whole("months", 1, maxTermMonths), Trial: v.has("trial"),
		Renewal: cmp.Or(subscription.Mode(v.text("renewal")), subscription.Manual),
	}
	if !v.has("expires_at") {
		v.fail("expires_at", "is missing")
	}
	h.checkAhead(v, "expires_at", "only a running subscription can be imported")
	if !slices.Contains([]subscription.Mode{subscription.Manual, subscription.Auto, subscription.None}, in.Renewal) {
		v.fail("renewal", "must be manual, auto or none")
	}
	if v.has("unit_price") {
		in.UnitPrice = new(v.amount("unit_price", h.Account.Currency).Number())
	}
	return in
}

func (h *holder) addSubscription(v *values) {
	in := h.runningTerm(v)
	units := int64(v.whole("units", 1, math.MaxInt32))
	o, ok := h.choose(v)
	if !ok {
		return
	}
	if prepaid := o.plan.Prepaid; prepaid != nil {
		if !v.has("units") && !prepaid.IsFlat() {
			v.fail("units", "is missing")
		}
		term := o.MonthlyPriceOn(o.plan, o.Placement.Region, max(in.Months, 1)).Mul(exact.Int(int64(in.Months)))
		if in.Months > 1 && in.UnitPrice != nil && term.Sign() > 0 && in.UnitPrice.Equal(term) {
			v.fail("unit_price", "is the price of all %d months; give that of one, or leave it empty", in.Months)
		}
	}
	if !v.ok() {
		return
	}
	pricing := subscription.Pricing{Book: o.Book, Terms: h.Account.Terms, Now: h.Now}
	q, err := pricing.Import(subscription.Subscription{
		ID: billing.SubscriptionID(v.ID), Account: v.Account, Product: o.Product,
		Plan: o.plan.ID, Region: o.Placement.Region, Units: max(units, 1),
	}, in)
	if reasons := billing.ReasonsOf(err); reasons != nil {
		v.refuse(reasons)
	} else if v.check("units", err) {
		q.Order.Version = o.Version
		h.Subscriptions = append(h.Subscriptions, q)
		h.covered[o] = q.After
	}
}

func (h *holder) addResource(v *values, o offer) (ok bool) {
	r := billing.Resource{
		ID: billing.ResourceID(v.ID), Name: v.text("resource_name"), Account: v.Account, Product: o.Product,
		Plan: o.plan.ID, Region: o.Placement.Region, CreatedAt: h.Now,
	}
	if r.Name != "" {
		v.check("resource_name", billing.CheckName("resource_name", r.Name))
	}
	merged, typed, err := entitlement.MergeAttributes(o.Book, h.Catalog.Coming(r.Product, h.Now), r, v.attributes("attributes"))
	if !v.check("attributes", err) {
		return false
	}
	r.Attributes = merged
	open := entitlement.For(o.Book, o.plan, h.Account.Raised)
	open.Closed = false
	_, covered := h.covered[o]
	v.refuse(entitlement.CheckJoin(o.Book, entitlement.Joining{
		Plan: open, Attributes: typed, Others: h.onPlan[o.plan], Covered: covered || h.uncertain[string(o.Product)],
	}))
	if v.has("bill_from") {
		h.checkBillFrom(v, r, o.plan)
	}
	h.onPlan[o.plan]++
	h.Resources = append(h.Resources, Resource{r, v.time("bill_from")})
	return v.ok()
}

// checkBillFrom refuses a start in the past that would bill, on the default plan, time that a subscription paid for.
func (h *holder) checkBillFrom(v *values, r billing.Resource, plan *book.Plan) {
	switch start := v.time("bill_from"); {
	case plan.Prepaid != nil:
		v.fail("bill_from", "must be empty on a prepaid plan, whose past was paid for elsewhere")
	case !start.Before(h.Now):
		v.fail("bill_from", "must be in the past; leave it empty to start now")
	default:
		_, err := entitlement.EarlierPhases(h.Catalog, r, plan.ID, start)
		v.check("bill_from", err)
	}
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
