package typed

import (
	"fmt"
	"regexp"

	"golang.org/x/text/currency"

	"meterbook/billing/money"
)

// localSigns are the usual signs that the Unicode tables for English lack.
var localSigns = map[money.Currency][]string{"USD": {"US$"}, "CNY": {"元", "RMB"}, "JPY": {"円", "JP¥"}}

// Signs lists the ways to write a currency, starting with its code.
func Signs(c money.Currency) []string {
	signs := append([]string{string(c)}, localSigns[c]...)
	if unit, err := currency.ParseISO(string(c)); err == nil {
		signs = append(signs, fmt.Sprint(currency.Symbol(unit)), fmt.Sprint(currency.NarrowSymbol(unit)))
	}
	return signs
}

var symbol = regexp.MustCompile(`^\pL{0,3}\p{Sc}$`)

// IsSign reports whether a text is the code or the symbol of some currency.
func IsSign(text string) bool {
	_, err := money.ParseCurrency(text)
	return err == nil || symbol.MatchString(text)
}
