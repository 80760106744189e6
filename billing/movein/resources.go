package movein

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/entitlement"
)

// Resource is a resource that starts now, unless BillFrom is set.
type Resource struct {
	billing.Resource
	BillFrom time.Time
	earlier  billing.History // Its plans from BillFrom until now.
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
	added := Resource{Resource: r, BillFrom: v.time("bill_from")}
	if v.has("bill_from") {
		added.earlier = h.earlierPhases(v, r, o.plan)
	}
	h.onPlan[o.plan]++
	h.Resources = append(h.Resources, added)
	return v.ok()
}

// earlierPhases returns a resource's plans since its bill_from. It refuses a start that would bill, on the default plan,
// time that a subscription paid for.
func (h *holder) earlierPhases(v *values, r billing.Resource, plan *book.Plan) billing.History {
	switch start := v.time("bill_from"); {
	case plan.Prepaid != nil:
		v.fail("bill_from", "must be empty on a prepaid plan, whose past was paid for elsewhere")
	case !start.Before(h.Now):
		v.fail("bill_from", "must be in the past; leave it empty to start now")
	default:
		phases, err := entitlement.EarlierPhases(h.Catalog, r, plan.ID, start)
		v.check("bill_from", err)
		return phases
	}
	return nil
}
