package notation

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"meterbook/billing/exact"
)

// maxValueBytes is the longest number or time.
const maxValueBytes = 100

var typography = strings.NewReplacer("’", "'", "−", "-")

// ReadNumber reads a cell both ways: with a decimal point, and with a decimal comma.
func ReadNumber(text string) Readings {
	if len(text) > maxValueBytes {
		return Readings{}
	}
	// This turns full-width digits into ASCII, and every kind of space into one.
	text = typography.Replace(norm.NFKC.String(text))
	return Readings{ByStyle: [3]string{plainNumber(text, ".", ","), plainNumber(text, ",", ".")}}
}

func plainNumber(text, mark, grouping string) string {
	sign, exponent := "", ""
	if text != "" && (text[0] == '-' || text[0] == '+') {
		sign, text = text[:1], text[1:]
	}
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		text, exponent = text[:at], text[at:]
	}
	whole, fraction, _ := strings.Cut(text, mark)
	if at := strings.IndexAny(whole, grouping+" '_"); at >= 0 {
		groups := strings.Split(whole, whole[at:at+1])
		if exponent != "" || !wellGrouped(groups) {
			return ""
		}
		whole = strings.Join(groups, "")
	}
	if !AllDigits(whole + fraction) {
		return ""
	}
	n, err := exact.Parse(sign + "0" + whole + "." + fraction + "0" + exponent)
	if err != nil {
		return ""
	}
	return n.String()
}

// wellGrouped reports whether digits are grouped in thousands (1,234,567) or in Indian lakhs (12,34,567).
func wellGrouped(groups []string) bool {
	first := groups[0]
	middle := groups[1 : len(groups)-1]
	last := groups[len(groups)-1]
	width := 3
	if len(middle) > 0 && len(middle[0]) == 2 {
		width = 2
	}
	for _, group := range middle {
		if len(group) != width {
			return false
		}
	}
	return first != "" && first[0] != '0' && len(first) <= width && len(last) == 3
}

// IsDigit reports whether a byte is an ASCII digit.
func IsDigit(c byte) bool { return c >= '0' && c <= '9' }

// AllDigits reports whether a text is one or more ASCII digits.
func AllDigits(text string) bool {
	for i := range len(text) {
		if !IsDigit(text[i]) {
			return false
		}
	}
	return text != ""
}

// IsPlainInteger reports whether a text is a simple integer. It is the fast path that lets most cells skip
// ReadNumber.
func IsPlainInteger(text string) bool {
	return AllDigits(text) && len(text) < 20 && (text[0] != '0' || len(text) == 1)
}

// spreadsheetExponent is how spreadsheets shorten a number. Programs and people
// write 1.5e9 or 1.5E9, and mean exactly that.
var spreadsheetExponent = regexp.MustCompile(`^-?\d(?:[.,](\d+))?E\+(\d{2,3})$`)

// LostDigits reports whether a spreadsheet has rounded a number to scientific notation, like 1.23E+11.
func LostDigits(text string) bool {
	if !strings.Contains(text, "E+") {
		return false
	}
	match := spreadsheetExponent.FindStringSubmatch(text)
	if match == nil {
		return false
	}
	exponent, _ := strconv.Atoi(match[2]) // The pattern matches at most three digits.
	return exponent > len(match[1])
}

// RoundedMessage explains a number that has lost digits.
func RoundedMessage(text string) string {
	return fmt.Sprintf("%.60s has lost digits: a spreadsheet rounded it; "+
		"use the original file, or import the column into the spreadsheet as text", text)
}
