package wire

import (
	"bytes"
	"encoding/json"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/entitlement"
)

// ResourceSummary is a resource without its plan's limits and features.
type ResourceSummary struct {
	ID         billing.ResourceID    `json:"id"`
	Account    billing.AccountID     `json:"account"`
	Product    billing.ProductID     `json:"product"`
	Plan       billing.PlanID        `json:"plan"`
	Region     billing.RegionID      `json:"region,omitempty"`
	State      billing.ResourceState `json:"state" enum:"active,suspended,released"`
	Serve      bool                  `json:"serve" doc:"Whether to run work for it. In a list, funds, quotas and budgets count as they stood a few seconds ago."`
	WhyNot     []billing.Cause       `json:"why_not" enum:"overdue,expired,admin,released,no_funds,over_quota,over_budget" doc:"Empty if it is to be served. More reasons may be added, so decide by serve."`
	CreatedAt  time.Time             `json:"created_at"`
	ReleaseAt  *time.Time            `json:"release_at" doc:"When it will be released unless it is paid for."`
	ReleasedAt *time.Time            `json:"released_at"`
	Name       string                `json:"name,omitempty" doc:"A label within its account, if it was given one."`
	RetiredID  billing.ResourceID    `json:"retired_id,omitempty" doc:"What names it in a path, once its id has been given to another."`
}

// NewResourceSummary converts a resource for a list.
func NewResourceSummary(r billing.Resource) ResourceSummary {
	s := ResourceSummary{
		ID: r.ID, Name: r.Name, Account: r.Account, Product: r.Product, Plan: r.Plan, Region: r.Region,
		State: r.State(), Serve: r.State() == billing.Active && r.Blocks == 0,
		WhyNot:    r.Causes(),
		CreatedAt: r.CreatedAt.UTC(), ReleaseAt: optionalTime(r.Release.At, time.UTC),
		ReleasedAt: optionalTime(r.ReleasedAt, time.UTC), RetiredID: r.RetiredID,
	}
	if s.State == billing.Released {
		s.WhyNot = []billing.Cause{billing.Cause(billing.Released)}
		s.ReleaseAt = nil
	}
	return s
}

// Resource is what the operator's service asks for before it runs work.
type Resource struct {
	ResourceSummary
	Limits     values `json:"limits" doc:"The highest allowed value of each attribute; false forbids it."`
	Features   values `json:"features"`
	Attributes values `json:"attributes"`
	Units      int64  `json:"units" doc:"Those of the running subscriptions to its plan in its region; 0 if it has none."`
}

type values map[string]json.RawMessage

// NewResource converts a resource, with its limits, features and attributes.
func NewResource(e entitlement.Entitled) Resource {
	r := Resource{
		ResourceSummary: NewResourceSummary(e.Resource), Limits: values{}, Features: values{}, Attributes: values{},
		Units: e.Units,
	}
	if e.Terms != nil {
		r.Limits = limits(e.Terms)
		r.Features = features(e.Terms)
	}
	for i, value := range e.Values {
		r.Attributes[e.Book.Attributes.List[i].Name] = literal(value)
	}
	return r
}

func limits(plan *book.Plan) values {
	all := values{}
	for _, limit := range plan.Limits {
		all[limit.Attribute] = literal(limit.Value)
	}
	return all
}

func features(plan *book.Plan) values {
	all := values{}
	for _, feature := range plan.Features {
		var out [][]byte
		for _, value := range feature.Values {
			out = append(out, literal(value))
		}
		all[feature.Name] = bytes.Join(out, []byte(","))
		if feature.IsList {
			all[feature.Name] = json.RawMessage("[" + string(all[feature.Name]) + "]")
		}
	}
	return all
}
