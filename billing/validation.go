package billing

import (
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
