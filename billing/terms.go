package billing

import "meterbook/billing/exact"

// Terms are what an account adds to the book's prices, in per cent. The
// discount applies first, and the tax to what is left.
type Terms struct {
	Discount exact.Number `json:"discount,omitzero"`
	Tax      exact.Number `json:"tax,omitzero"`
}

// Equal reports whether both rates are the same.
func (t Terms) Equal(other Terms) bool {
	return t.Discount.Equal(other.Discount) && t.Tax.Equal(other.Tax)
}
