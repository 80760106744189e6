package billing

import "meterbook/billing/exact"

// AccountRates are an account's discount and tax rate, in per cent. The discount applies first, and the tax to what
// is left.
type AccountRates struct {
	Discount exact.Number `json:"discount,omitzero"`
	Tax      exact.Number `json:"tax,omitzero"`
	// Coupon is set on a bill or an order whose discount is a coupon's, in place of the account's own.
	Coupon CouponCode `json:"coupon,omitempty"`
}

// Equal reports whether both rates are the same.
func (t AccountRates) Equal(other AccountRates) bool {
	return t.Discount.Equal(other.Discount) && t.Tax.Equal(other.Tax)
}
