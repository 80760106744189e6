// Package typed reads numbers as people type them into forms: with a currency's sign, a percent sign, thousands
// separators or full-width digits. It returns plain digits, and leaves what could be misread for the parser to refuse.
package typed

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"meterbook/billing"
	"meterbook/billing/money"
)

// Reader reads one person's numbers.
type Reader struct {
	// DecimalComma says that their language writes 1.5 as 1,5, so that 1,000 could mean one or a thousand.
	DecimalComma bool
}

var (
	grouped = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	// withSigns splits a text into a minus, a sign before the number, the number and a sign after it.
	withSigns = regexp.MustCompile(`^([-+]?)([\pL\p{Sc}]*) ?([-+]?[\d.,]*\d\.?) ?([\pL\p{Sc}]*)$`)
	// abbreviated matches Rs.5, whose point may belong to the sign.
	abbreviated = regexp.MustCompile(`^[-+]?\pL+\.`)
)

func normalize(text string) string {
	return strings.TrimSpace(strings.ReplaceAll(norm.NFKC.String(text), "−", "-"))
}

// Number drops commas only where they can do nothing but group thousands, so 1,5 is refused and never read as 15.
func (r Reader) Number(text string) string {
	text = normalize(text)
	ambiguous := r.DecimalComma && strings.Count(text, ",") == 1 && !strings.Contains(text, ".")
	if ambiguous || !grouped.MatchString(text) {
		return text
	}
	return strings.ReplaceAll(text, ",", "")
}

// Percent is Number for a text that may end in a percent sign.
func (r Reader) Percent(text string) string {
	if number := strings.TrimSuffix(normalize(text), "%"); number != "" {
		return r.Number(number)
	}
	return text
}

// Amount is Number for a text that may have a currency's sign or code on either side. It refuses another currency's.
// If the currency is empty, no sign is dropped.
func (r Reader) Amount(field, text string, c money.Currency) (string, error) {
	text = normalize(text)
	parts := withSigns.FindStringSubmatch(text)
	if parts == nil || c == "" || abbreviated.MatchString(text) {
		return r.Number(text), nil
	}
	for _, sign := range []string{parts[2], parts[4]} {
		switch isOwn := func(own string) bool { return strings.EqualFold(normalize(own), sign) }; {
		case sign == "" || slices.ContainsFunc(Signs(c), isOwn):
		case IsSign(sign):
			return text, billing.Invalidf(field, "must be in %s, not %.10s", c, sign)
		default:
			return text, nil
		}
	}
	return r.Number(parts[1] + parts[3]), nil
}
