package money

import (
	"fmt"

	"github.com/bojanz/currency"
)

// Currency is an ISO 4217 code.
type Currency string

// ParseCurrency accepts the code of a currency in use.
func ParseCurrency(code string) (Currency, error) {
	if code == "" || !currency.IsValid(code) {
		return "", fmt.Errorf("%q is not a currency; use an ISO 4217 code such as USD or CNY", code)
	}
	return Currency(code), nil
}

// Places is the number of decimal places in the currency's minor unit.
func (c Currency) Places() int32 {
	digits, _ := currency.GetDigits(string(c))
	return int32(digits)
}
