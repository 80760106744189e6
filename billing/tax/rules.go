// Package tax chooses an account's tax rate and category from the operator's table of rules.
package tax

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"meterbook/billing"
	"meterbook/billing/exact"
)

// maxRules leaves room for a rule for each country of a large union, and for each kind of buyer there.
const maxRules = 100

// IDCondition says whether a rule is for buyers who have a tax id. It is stored, so the values are fixed.
type IDCondition string

// The conditions.
const (
	WithOrWithoutID IDCondition = ""
	WithID          IDCondition = "with"
	WithoutID       IDCondition = "without"
)

// Rule gives some buyers a tax rate and category. It is stored as JSON, so the names are fixed.
type Rule struct {
	Countries []billing.Country   `json:"countries,omitempty"` // None stands for all, an unknown one included.
	TaxID     IDCondition         `json:"tax_id,omitempty"`
	Rate      exact.Number        `json:"rate"` // In per cent.
	Category  billing.TaxCategory `json:"category"`
}

// europeanUnion is what "EU" stands for. A rule stores the members, so a later change of the list moves no one's rate.
var europeanUnion = []billing.Country{
	"AT", "BE", "BG", "CY", "CZ", "DE", "DK", "EE", "ES", "FI", "FR", "GR", "HR", "HU", "IE", "IT", "LT", "LU", "LV", "MT",
	"NL", "PL", "PT", "RO", "SE", "SI", "SK",
}

// Codes returns the rule's countries, separated by spaces, with "EU" for all of its members.
func (r Rule) Codes() string {
	codes := slices.DeleteFunc(slices.Clone(r.Countries), func(c billing.Country) bool {
		return slices.Contains(europeanUnion, c)
	})
	if len(r.Countries)-len(codes) == len(europeanUnion) {
		codes = slices.Insert(codes, 0, "EU")
	} else {
		codes = r.Countries
	}
	return strings.Trim(fmt.Sprint(codes), "[]")
}

// Checked validates a rule, and returns it normalized. Its errors name their field after a prefix.
func (r Rule) Checked(prefix string) (Rule, error) {
	var countries []billing.Country
	for _, code := range r.Countries {
		if strings.EqualFold(string(code), "EU") {
			countries = append(countries, europeanUnion...)
			continue
		}
		country, err := billing.ParseCountry(prefix+"countries", string(code))
		if err != nil {
			return r, err
		}
		if country == "" {
			return r, billing.Invalidf(prefix+"countries", "has an empty code")
		}
		countries = append(countries, country)
	}
	if !slices.Contains([]IDCondition{WithOrWithoutID, WithID, WithoutID}, r.TaxID) {
		return r, billing.Invalidf(prefix+"has_tax_id", "must be with, without or empty")
	}
	slices.Sort(countries)
	r.Countries = slices.Compact(countries)
	r.Category = r.Category.OrStandard()
	return r, billing.CheckTax(prefix, r.Rate, r.Category)
}

// Buyer is what the rules look at.
type Buyer struct {
	Country  billing.Country
	HasTaxID bool
}

// BuyerOf returns an account as the rules see it.
func BuyerOf(a billing.Account) Buyer { return Buyer{Country: a.Country, HasTaxID: a.TaxID != ""} }

// CoversCountry reports whether the rule is for a buyer's country.
func (r Rule) CoversCountry(b Buyer) bool {
	return len(r.Countries) == 0 || slices.Contains(r.Countries, b.Country)
}

func (r Rule) matches(b Buyer) bool {
	return r.CoversCountry(b) && (r.TaxID == WithOrWithoutID || (r.TaxID == WithID) == b.HasTaxID)
}

// Rules are the operator's table. The first that matches a buyer applies.
type Rules []Rule

// Checked validates the rules, and returns them normalized.
func (rules Rules) Checked() (Rules, error) {
	if len(rules) > maxRules {
		return nil, billing.Invalidf("rules", "has more than %d entries", maxRules)
	}
	checked := make(Rules, len(rules))
	for i, r := range rules {
		var err error
		if checked[i], err = r.Checked(fmt.Sprintf("rules[%d].", i)); err != nil {
			return nil, err
		}
	}
	return checked, nil
}

// Match returns the position of the rule for a buyer, or -1 if there is none.
func (rules Rules) Match(b Buyer) int {
	return slices.IndexFunc(rules, func(r Rule) bool { return r.matches(b) })
}

// RatesFor returns an account's rates under the rules. Its own tax rate comes first, and without a rule it pays no tax.
func (rules Rules) RatesFor(a billing.Account) billing.AccountRates {
	if a.TaxCategory != "" {
		return a.Terms
	}
	var rule Rule
	if i := rules.Match(BuyerOf(a)); i >= 0 {
		rule = rules[i]
	}
	return a.Terms.WithTax(rule.Rate, rule.Category)
}

// IsShadowed reports whether the rules before one take every buyer that it is for.
func (rules Rules) IsShadowed(position int) bool {
	countries := rules[position].Countries
	if len(countries) == 0 {
		countries = []billing.Country{""} // Only a rule for every country takes an unknown one.
	}
	return !slices.ContainsFunc(countries, func(c billing.Country) bool {
		return rules.Match(Buyer{c, true}) == position || rules.Match(Buyer{c, false}) == position
	})
}

// CheckCountry refuses a customer who leaves out their country although the rules need it.
func (rules Rules) CheckCountry(country billing.Country) error {
	if len(rules) > 0 && strings.TrimSpace(string(country)) == "" {
		return billing.Invalidf("country", "is missing")
	}
	return nil
}

// String describes the rules for the audit log. Two tables that differ have different descriptions.
func (rules Rules) String() string {
	lines := make([]string, len(rules))
	for i, r := range rules {
		buyers := cmp.Or(r.Codes(), "any country")
		if r.TaxID != WithOrWithoutID {
			buyers += " " + string(r.TaxID) + " a tax id"
		}
		lines[i] = fmt.Sprintf("%s: %s%% %s", buyers, r.Rate, r.Category)
	}
	return strings.Join(lines, "; ")
}

// Tally counts accounts by where their tax rate comes from.
type Tally struct {
	ByRule    []int64 // In the order of the rules.
	Unmatched int64   // They have no rate of their own and no rule, and so pay no tax.
	Own       int64
}
