package estimate

import (
	"meterbook/billing"
	"meterbook/billing/exact"
)

// The reasons that only an estimate gives against a plan.
const (
	PassesQuota  billing.ReasonCode = "passes_quota"
	TooManyUnits billing.ReasonCode = "too_many_units"
)

// exceeded returns the reasons why the plan does not allow the usage.
func (p pricer) exceeded() []billing.Reason {
	plan := p.plan
	reasons := p.book.Exceeded(plan, p.attributes)
	if limit := plan.MaxResources; limit != nil && p.resources > *limit {
		reason := billing.Because(billing.MaxResources,
			"an account can have %d on the plan %s, not %d", *limit, plan.ID, p.resources)
		reasons = append(reasons,
			reason.About(string(plan.ID), exact.Int(p.resources).String(), exact.Int(*limit).String()))
	}
	for _, q := range plan.Quotas {
		used := p.readingsFor(p.book, q.Counter, min(p.periods, p.book.Cycle.InMonth()))[0].Value
		if used.Cmp(q.Limit) > 0 {
			reason := billing.Because(PassesQuota,
				"%s is %s in a month, but the plan %s allows %s", q.Meter.ID, used.Decimal(), plan.ID, q.Limit)
			reasons = append(reasons, reason.About(string(q.Meter.ID), used.Decimal(), q.Limit.String()))
		}
	}
	if paid := plan.Prepaid; paid != nil && paid.Maximum > 0 && p.bought > paid.Maximum {
		reason := billing.Because(TooManyUnits,
			"it needs %d units, but the plan %s has at most %d", p.bought, plan.ID, paid.Maximum)
		reasons = append(reasons,
			reason.About(string(plan.ID), exact.Int(p.bought).String(), exact.Int(paid.Maximum).String()))
	}
	if plan.Closed {
		reasons = append(reasons,
			billing.Because(billing.PlanClosed, "the plan %s is closed", plan.ID).About(string(plan.ID), "", ""))
	}
	return reasons
}
