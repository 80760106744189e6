package book

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/formula"
)

// Plan is a set of charges, limits and features.
type Plan struct {
	ID           billing.PlanID
	Name         Text
	Charges      []*Charge
	Limits       []Limit
	Features     []Feature
	MaxResources *int64 // For one account; nil for no limit.
	Closed       bool
	Private      bool     // Only the staff and the API put a customer on it, or take them off. See Book.VisibleTo.
	Prepaid      *Prepaid // Nil for pay-as-you-go.
	Included     []*Allowance
	Credit       *Credit // Nil if it has none.
	Quotas       []*Quota
	NeedsFunds   bool // It is served only while the account has money available.
	// Description, Highlights and Recommended are only for the price page.
	Description Text
	Highlights  []Text
	Recommended bool
	isDefault   bool
}

// Has reports whether the plan bills a charge.
func (p *Plan) Has(c *Charge) bool {
	return slices.Contains(p.Charges, c.listed()) || c != nil && c.counts != nil && c.counts.ID == p.ID
}

// IsFree reports whether the plan never costs anything.
func (p *Plan) IsFree() bool { return p.Prepaid == nil && len(p.Charges) == 0 }

// Limit is an attribute's highest allowed number, or false to forbid it.
type Limit struct {
	Attribute string
	Value     formula.Value
}

// allows reports whether an attribute's value is within the limit.
func (l Limit) allows(v formula.Value) bool {
	if l.Value.Type == formula.Number {
		return v.Number.Cmp(l.Value.Number) <= 0
	}
	return l.Value.Bool || v.Equal(formula.Value{Type: v.Type})
}

// Feature is something that a plan offers. The operator's service enforces it, not Meterbook.
type Feature struct {
	Name   string
	Values []formula.Value
	IsList bool
}

// Exceeded returns a reason for each attribute that is over the plan's limit.
func (b *Book) Exceeded(plan *Plan, attributes Values) []billing.Reason {
	var reasons []billing.Reason
	for _, limit := range plan.Limits {
		value := attributes[b.Attributes.Index(limit.Attribute)]
		if limit.allows(value) {
			continue
		}
		reason := billing.Because(billing.NotInPlan, "the plan %s does not allow %s", plan.ID, limit.Attribute)
		if limit.Value.Type == formula.Number {
			reason = billing.Because(billing.OverLimit, "%s is %s, but the plan %s allows %s",
				limit.Attribute, value, plan.ID, limit.Value)
		}
		reasons = append(reasons, reason.About(limit.Attribute, value.String(), limit.Value.String()))
	}
	return reasons
}

func (r *reader) plans(n *node, b *Book) []*Plan {
	if n == nil {
		return []*Plan{{ID: "standard", Name: Text{English: "Standard", Chinese: "标准"}, Charges: b.Charges}}
	}
	plans := readAll(r, n, b, r.plan)
	if len(plans) == 0 {
		r.fail(n, "list at least one plan, or remove \"plans\" for one plan with every charge")
	}
	first := slices.IndexFunc(plans, func(p *Plan) bool { return p.isDefault })
	for i, p := range plans {
		if p.isDefault && i != first {
			r.fail(n.items[i].get("default"), "%s is the default already; remove one", plans[first].ID)
		}
	}
	r.keepDefaultPublic(n, plans)
	return plans
}

func (r *reader) plan(b *Book, key, n *node) *Plan {
	o := r.object(n, "name", "default", "charges", "limits", "features", "max_resources", "closed", "private", "prepaid",
		"included", "credit", "quotas", "needs_funds", "description", "highlights", "recommended")
	p := &Plan{
		ID:        billing.PlanID(r.id(key)),
		Name:      r.label(o.get("name"), key.text),
		Closed:    r.flag(o.get("closed")),
		Private:   r.flag(o.get("private")),
		isDefault: r.flag(o.get("default")),
		Prepaid:   r.prepaid(o.get("prepaid"), b),
	}
	for _, item := range r.list(o.get("charges")) {
		switch c := b.Charge(billing.ChargeID(r.reference(item, "charge", b.chargeNames()))); {
		case p.Has(c):
			r.fail(item, "%s is listed twice; remove one", c.ID)
		case c != nil:
			p.Charges = append(p.Charges, c)
		}
	}
	p.Included = r.allowances(o.get("included"), b, p)
	p.Credit = r.credit(o.get("credit"), b, p)
	p.Quotas = r.quotas(o.get("quotas"), b, p)
	p.NeedsFunds = r.flag(o.get("needs_funds"))
	p.Description = r.label(o.get("description"), "")
	p.Recommended = r.flag(o.get("recommended"))
	for _, item := range r.list(o.get("highlights")) {
		p.Highlights = append(p.Highlights, r.label(item, ""))
	}
	for key, value := range r.entries(o.get("limits")) {
		p.Limits = append(p.Limits, r.limit(b, key, value))
	}
	for key, value := range r.entries(o.get("features")) {
		p.Features = append(p.Features, r.feature(key, value))
	}
	if highest := o.get("max_resources"); highest != nil {
		p.MaxResources = new(int64(r.integer(highest, 0, maxCount)))
	}
	return p
}

func (r *reader) limit(b *Book, key, n *node) Limit {
	limit := Limit{Attribute: r.reference(key, "attribute", b.Attributes.names()), Value: r.literal(n)}
	i := b.Attributes.Index(limit.Attribute)
	switch {
	case i < 0 || limit.Value.Type == formula.Boolean:
	case b.Attributes.List[i].Type != formula.Number:
		r.fail(n, "%s is not a number, so its limit is false to forbid it, or true", limit.Attribute)
	default:
		limit.Value = formula.NumberValue(r.number(n))
	}
	return limit
}

func (r *reader) feature(key, n *node) Feature {
	feature := Feature{Name: r.id(key), IsList: n.shape == list}
	if !feature.IsList {
		feature.Values = []formula.Value{r.literal(n)}
	}
	for _, item := range n.items {
		feature.Values = append(feature.Values, r.literal(item))
	}
	return feature
}
