package billing

import (
	"cmp"
	"slices"

	"meterbook/billing/exact"
)

// TaxCategory says how a sale is treated for tax, and so why it may have none. It is stored, so the values are fixed.
type TaxCategory string

// The tax categories. Only the standard one can have a rate above zero.
const (
	TaxStandard      TaxCategory = "standard"
	TaxZero          TaxCategory = "zero"
	TaxExempt        TaxCategory = "exempt"
	TaxReverseCharge TaxCategory = "reverse_charge"
	TaxOutsideScope  TaxCategory = "outside_scope"
)

// TaxCategories returns every tax category.
func TaxCategories() []TaxCategory {
	return []TaxCategory{TaxStandard, TaxZero, TaxExempt, TaxReverseCharge, TaxOutsideScope}
}

// OrStandard returns the category, or the standard one if it is empty.
func (c TaxCategory) OrStandard() TaxCategory { return cmp.Or(c, TaxStandard) }

// CheckTax refuses a rate that is no percentage, an unknown category, and a rate that contradicts its category. Its
// errors name the fields tax_rate and tax_category, after a prefix.
func CheckTax(prefix string, rate exact.Number, category TaxCategory) error {
	category = category.OrStandard()
	switch {
	case !slices.Contains(TaxCategories(), category):
		return Invalidf(prefix+"tax_category", "must be standard, zero, exempt, reverse_charge or outside_scope")
	case category != TaxStandard && rate.Sign() > 0:
		return Invalidf(prefix+"tax_rate", "must be 0 unless the tax category is standard")
	}
	return CheckPercent(prefix+"tax_rate", rate)
}

// SetTax gives the account a tax rate, a category, or both; a nil rate or an empty category is not given. A rate is
// always the account's own. A category alone brings a rate of 0 with it, but the standard one has no rate to bring, and
// so leaves that to the tax rules unless the account has a standard rate already.
func (a *Account) SetTax(rate *exact.Number, category TaxCategory) {
	switch {
	case rate != nil:
		a.Terms.Tax = *rate
		a.TaxCategory = cmp.Or(category, a.TaxCategory, TaxStandard)
	case category.OrStandard() != TaxStandard:
		a.Terms.Tax = exact.Number{}
		a.TaxCategory = category
	case category == TaxStandard && a.TaxCategory != TaxStandard:
		a.TaxCategory = ""
	}
}
