package api

import (
	"context"
	"fmt"

	"meterbook/billing"
	"meterbook/billing/tax"
	"meterbook/views/wire"
)

type newSeller struct {
	Name        string          `json:"name"`
	Email       billing.Email   `json:"email,omitempty"`
	Address     string          `json:"address,omitempty"`
	Country     billing.Country `json:"country,omitempty" doc:"ISO 3166-1 alpha-2." example:"DE"`
	TaxID       string          `json:"tax_id,omitempty"`
	BankAccount string          `json:"bank_account,omitempty" doc:"An IBAN or another account number, for transfers."`
	BIC         string          `json:"bic,omitempty"`
	Transfer    string          `json:"transfer,omitempty" doc:"How to pay by bank transfer, as free text."`
}

func (s *server) getSeller(ctx context.Context, _ *struct{}) (billing.Seller, error) {
	return s.Store.Seller(ctx)
}

func (s *server) setSeller(ctx context.Context, in *struct{ Body newSeller }) (billing.Seller, error) {
	n := in.Body
	if err := s.Store.SetSeller(ctx, billing.Seller{
		Name: n.Name, Email: n.Email, Address: n.Address, Country: n.Country, TaxID: n.TaxID,
		BankAccount: n.BankAccount, BIC: n.BIC, Transfer: n.Transfer,
	}); err != nil {
		return billing.Seller{}, err
	}
	return s.Store.Seller(ctx)
}

type newTaxRules struct {
	Rules []newTaxRule `json:"rules" nullable:"false" doc:"The whole table, in order. The first that matches applies."`
}

type newTaxRule struct {
	Countries   []billing.Country   `json:"countries,omitempty" doc:"ISO 3166-1 alpha-2. None stands for all, an unknown one included."`
	HasTaxID    *bool               `json:"has_tax_id,omitempty" doc:"Leave it out for buyers with and without one."`
	TaxRate     *decimal            `json:"tax_rate,omitempty" doc:"Per cent. Required if the category is standard."`
	TaxCategory billing.TaxCategory `json:"tax_category,omitempty" enum:"standard,zero,exempt,reverse_charge,outside_scope"`
}

func (n newTaxRule) parse(rateField string) (r tax.Rule, err error) {
	r = tax.Rule{Countries: n.Countries, Category: n.TaxCategory}
	if n.HasTaxID != nil {
		r.TaxID = tax.WithoutID
		if *n.HasTaxID {
			r.TaxID = tax.WithID
		}
	}
	if n.TaxRate != nil {
		r.Rate, err = n.TaxRate.number(rateField)
	} else if r.Category.OrStandard() == billing.TaxStandard {
		err = billing.Invalidf(rateField, "is missing")
	}
	return r, err
}

func (s *server) getTaxRules(ctx context.Context, _ *struct{}) (wire.TaxRules, error) {
	rules, err := s.Store.TaxRules(ctx)
	return wire.NewTaxRules(rules), err
}

func (s *server) setTaxRules(ctx context.Context, in *struct{ Body newTaxRules }) (_ wire.TaxRules, err error) {
	rules := make(tax.Rules, len(in.Body.Rules))
	for i, n := range in.Body.Rules {
		if rules[i], err = n.parse(fmt.Sprintf("rules[%d].tax_rate", i)); err != nil {
			return wire.TaxRules{}, err
		}
	}
	saved, err := s.Store.EditTaxRules(ctx, func(tax.Rules) (tax.Rules, error) { return rules, nil })
	return wire.NewTaxRules(saved), err
}
