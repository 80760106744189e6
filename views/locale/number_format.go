package locale

import (
	"strings"
	"unicode"

	"github.com/bojanz/currency"

	"meterbook/billing"
	"meterbook/billing/exact"
)

// numberFormat is how a language punctuates numbers. The digits are always 0 to 9.
type numberFormat struct {
	point       string
	separator   string // Between groups of digits.
	groupSize   int    // Of the groups before the last, which has three digits. It is 2 in India.
	symbolAfter bool
}

var englishNumbers = numberFormat{point: ".", separator: ",", groupSize: 3}

// numberFormatOf reads CLDR's format from a sample amount, since the library would round our own.
func numberFormatOf(code billing.Language) numberFormat {
	sample, err := currency.NewAmount("1234567890.12", "EUR")
	if err != nil {
		return englishNumbers
	}
	formatter := currency.NewFormatter(currency.NewLocale(string(code)))
	formatter.CurrencyDisplay = currency.DisplayCode
	text := formatter.Format(sample)
	isMark := func(r rune) bool { return !unicode.IsDigit(r) }
	number := strings.TrimFunc(text, isMark)
	groups, marks := strings.FieldsFunc(number, isMark), strings.FieldsFunc(number, unicode.IsDigit)
	if len(marks) < 2 || !strings.HasPrefix(number, "1") { // Another script's marks do not go with our digits.
		return englishNumbers
	}
	return numberFormat{
		point:       marks[len(marks)-1],
		separator:   strings.ReplaceAll(marks[0], "\u202f", "\u00a0"), // A PDF keeps only this space from breaking.
		groupSize:   len(groups[1]),
		symbolAfter: strings.Index(text, "EUR") > strings.Index(text, number),
	}
}

// digits writes from least to most decimal places, with a currency's symbol if there is one.
func (f numberFormat) digits(symbol string, n exact.Number, least, most int32) string {
	text, negative := strings.CutPrefix(n.Fixed(most), "-")
	text, fraction, _ := strings.Cut(text, ".")
	for i := len(text) - 3; i > 0; i -= f.groupSize {
		text = text[:i] + f.separator + text[i:]
	}
	if fraction = fraction[:max(int(least), len(strings.TrimRight(fraction, "0")))]; fraction != "" {
		text += f.point + fraction
	}
	if f.symbolAfter && symbol != "" {
		text += "\u00a0" + strings.TrimSuffix(symbol, "\u00a0")
	} else {
		text = symbol + text
	}
	if negative {
		return "−" + text
	}
	return text
}
