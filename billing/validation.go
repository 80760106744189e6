package billing

import (
	"cmp"
	"strings"

	"meterbook/billing/money"
)

// CheckPositive refuses an amount that is zero or negative.
func CheckPositive(field string, amount money.Amount) error {
	if amount <= 0 {
		return Invalidf(field, "must be greater than zero")
	}
	return nil
}

// CheckRequiredText applies CheckText to a text that must not be blank.
func CheckRequiredText(field, text string) error {
	if strings.TrimSpace(text) == "" {
		return Invalidf(field, "is missing")
	}
	return CheckText(field, text)
}

// Checked validates the seller's details, and returns them with the e-mail address normalized.
func (s Seller) Checked() (Seller, error) {
	var emailErr error
	if s.Email != "" {
		s.Email, emailErr = ParseEmail("email", string(s.Email))
	}
	return s, cmp.Or(CheckName("name", s.Name), emailErr, CheckText("address", s.Address),
		CheckText("tax_id", s.TaxID), CheckText("transfer", s.Transfer))
}
