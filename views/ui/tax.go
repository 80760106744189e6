package ui

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/views/locale"
)

// CountryOptions returns an option for each country, after one for none.
func CountryOptions(p *Page) []Option {
	return slices.Insert(Options(p.Countries(), func(c billing.Country) Option {
		return Option{Value: string(c), Text: p.Country(c)}
	}), 0, Option{Text: p.T("country.none")})
}

// TaxRate shows a standard rate as a percentage, and any other category by its name.
func TaxRate(p *Page, rate exact.Number, category billing.TaxCategory) string {
	if category.OrStandard() != billing.TaxStandard {
		return locale.Word(p.Locale, "tax.category", category)
	}
	return p.Exactly(rate) + "%"
}
