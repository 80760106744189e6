package tax_test

import (
	"fmt"
	"testing"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/tax"
)

// german is the table of a seller in Germany.
var german = tax.Rules{
	{Countries: []billing.Country{"DE"}, Rate: exact.Int(19)},
	{Countries: []billing.Country{"AT", "DE", "FR"}, TaxID: tax.WithID, Category: billing.TaxReverseCharge},
	{Countries: []billing.Country{"FR"}, TaxID: tax.WithoutID, Rate: exact.Int(20)},
	{TaxID: tax.WithID, Category: billing.TaxOutsideScope},
}

func TestTheFirstRuleThatMatchesApplies(t *testing.T) {
	seven := billing.AccountRates{Tax: exact.Int(7)}
	for name, c := range map[string]struct {
		account billing.Account
		want    string
	}{
		"at home, though a later rule matches too": {billing.Account{Country: "DE", TaxID: "DE1"}, "19 standard"},
		"a business abroad":                        {billing.Account{Country: "FR", TaxID: "FR1"}, "0 reverse_charge"},
		"a consumer abroad":                        {billing.Account{Country: "FR"}, "20 standard"},
		"any country includes an unknown one":      {billing.Account{TaxID: "1"}, "0 outside_scope"},
		"no rule ends an earlier rule's rate":      {billing.Account{Country: "AT", Terms: seven}, "0 standard"},
		"its own rate":                             {billing.Account{Country: "DE", Terms: seven, TaxCategory: "standard"}, "7 standard"},
		"its own rate of 0":                        {billing.Account{Country: "DE", TaxCategory: "standard"}, "0 standard"},
	} {
		rates := german.RatesFor(c.account)
		if got := fmt.Sprint(rates.Tax, " ", rates.Category()); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestARuleIsShadowedIfEarlierOnesTakeAllItsBuyers(t *testing.T) {
	for rule, want := range map[*tax.Rule]bool{
		{Countries: []billing.Country{"DE", "FR"}}: true,
		{Countries: []billing.Country{"DE", "AT"}}: false, // Consumers in Austria are left.
		{TaxID: tax.WithID}:                        true,
		{}:                                         false,
	} {
		if got := append(german[:4:4], *rule).IsShadowed(4); got != want {
			t.Errorf("%+v: got %t", *rule, got)
		}
	}
}

func TestRulesAreChecked(t *testing.T) {
	rules, err := tax.Rules{{Countries: []billing.Country{"fr", " DE", "FR"}, TaxID: tax.WithoutID, Rate: exact.Int(5)}}.Checked()
	if got := rules.String(); got != "DE FR without a tax id: 5% standard" || err != nil {
		t.Errorf("got %s, %v", got, err)
	}
	for field, bad := range map[string]tax.Rules{
		"rules":                 make(tax.Rules, 101),
		"rules[1].countries":    {{}, {Countries: []billing.Country{"UK"}}},
		"rules[0].countries":    {{Countries: []billing.Country{""}}},
		"rules[0].has_tax_id":   {{TaxID: "maybe"}},
		"rules[0].tax_category": {{Category: "reduced"}},
		"rules[0].tax_rate":     {{Rate: exact.Int(19), Category: billing.TaxExempt}},
		"rules[1].tax_rate":     {{}, {Rate: exact.Int(101)}},
	} {
		if _, err := bad.Checked(); billing.FieldOf(err) != field {
			t.Errorf("want an error about %s, got %v", field, err)
		}
	}
}

func TestEUStandsForItsMembers(t *testing.T) {
	r, err := tax.Rule{Countries: []billing.Country{"NO", "eu", "FR"}}.Checked("")
	if err != nil || len(r.Countries) != 28 || r.Codes() != "EU NO" {
		t.Errorf("got %v, written %q: %v", r.Countries, r.Codes(), err)
	}
	for country, want := range map[billing.Country]bool{"HR": true, "GR": true, "GB": false, "CH": false} {
		if r.CoversCountry(tax.Buyer{Country: country}) != want {
			t.Errorf("covering %s should be %t", country, want)
		}
	}
	if got := german[1].Codes(); got != "AT DE FR" {
		t.Errorf("some members are written %q", got)
	}
}
