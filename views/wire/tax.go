package wire

import (
	"meterbook/billing"
	"meterbook/billing/tax"
)

// TaxRules is the operator's table of tax rules.
type TaxRules struct {
	Rules []taxRule `json:"rules" nullable:"false" doc:"The first that matches applies."`
}

type taxRule struct {
	Countries   []billing.Country   `json:"countries,omitempty" doc:"Absent for all, an unknown one included."`
	HasTaxID    *bool               `json:"has_tax_id,omitempty" doc:"Absent for buyers with and without one."`
	TaxRate     string              `json:"tax_rate" doc:"Per cent."`
	TaxCategory billing.TaxCategory `json:"tax_category" enum:"standard,zero,exempt,reverse_charge,outside_scope"`
}

// NewTaxRules converts the tax rules.
func NewTaxRules(rules tax.Rules) TaxRules {
	return TaxRules{Rules: mapSlice(rules, func(r tax.Rule) taxRule {
		rule := taxRule{Countries: r.Countries, TaxRate: r.Rate.Decimal(), TaxCategory: r.Category}
		if r.TaxID != tax.WithOrWithoutID {
			rule.HasTaxID = new(r.TaxID == tax.WithID)
		}
		return rule
	})}
}
