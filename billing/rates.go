package billing

import "meterbook/billing/exact"

// AccountRates are an account's discount and tax rate, in per cent. The discount applies first, and the tax to what
// is left.
type AccountRates struct {
	Discount exact.Number `json:"discount,omitzero"`
	Tax      exact.Number `json:"tax,omitzero"`
	// TaxCategory is empty for the standard one, which keeps bills small. Category returns that too.
	TaxCategory TaxCategory `json:"tax_category,omitempty"`
	// Coupon is set on a bill or an order whose discount is a coupon's, in place of the account's own.
	Coupon CouponCode `json:"coupon,omitempty"`
}

// Equal reports whether both rates and the tax category are the same.
func (t AccountRates) Equal(other AccountRates) bool {
	return t.Discount.Equal(other.Discount) && t.Tax.Equal(other.Tax) && t.Category() == other.Category()
}

// Category returns the tax category.
func (t AccountRates) Category() TaxCategory { return t.TaxCategory.OrStandard() }

// WithTax returns the rates with another tax rate and category.
func (t AccountRates) WithTax(rate exact.Number, category TaxCategory) AccountRates {
	t.Tax = rate
	t.TaxCategory = category
	if category == TaxStandard {
		t.TaxCategory = ""
	}
	return t
}
