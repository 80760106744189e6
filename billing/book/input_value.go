package book

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/formula"
)

// FaultCode names what is wrong with an input, for programs and for translation.
type FaultCode string

// The codes for invalid input.
const (
	NotANumber FaultCode = "not_a_number"
	NotASize   FaultCode = "not_a_size"
	NotWhole   FaultCode = "not_whole"
	NotAChoice FaultCode = "not_a_choice"
	TooSmall   FaultCode = "too_small"
	TooLarge   FaultCode = "too_large"
	TooLong    FaultCode = "too_long"
)

// Fault says why a text is not a valid value for an input.
type Fault struct {
	Code    FaultCode
	Limit   string // The bound that it broke, if it broke one.
	Message string // In English; it continues the input's name.
}

// Limits on the length of what is entered.
const (
	maxSQLBytes   = 32 << 10
	maxInputBytes = 100
)

// Read parses and validates what a person entered into the input.
func (in *Input) Read(text string) (formula.Value, *Fault) {
	limit := maxInputBytes
	if in.Type == formula.Text {
		limit = maxSQLBytes
	}
	switch {
	case len(text) > limit:
		return formula.Value{}, &Fault{TooLong, fmt.Sprint(limit), fmt.Sprintf("is longer than %d bytes", limit)}
	case in.Kind == SQLInput:
		return formula.TextValue(text), nil
	case in.Kind == FlagInput:
		return readFlag(text)
	case in.Dimension != nil:
		text = strings.TrimSpace(text)
		if in.Dimension.Value(billing.DimensionValue(text)) == nil {
			return formula.Value{}, &Fault{Code: NotAChoice, Message: "has no price; the price list has the values"}
		}
		return formula.TextValue(text), nil
	case in.Kind == ChoiceInput:
		values := names(in.Choices, func(c Choice) string { return c.Value })
		text = strings.TrimSpace(text)
		if !slices.Contains(values, text) {
			return formula.Value{}, &Fault{Code: NotAChoice, Message: "is not one of " + strings.Join(values, ", ")}
		}
		return formula.TextValue(text), nil
	}
	n, fault := in.readNumber(text)
	return formula.NumberValue(n), fault
}

func readFlag(text string) (formula.Value, *Fault) {
	switch strings.ToLower(strings.TrimSpace(text)) {
	case "true", "on", "yes", "1":
		return formula.BoolValue(true), nil
	case "false", "off", "no", "0":
		return formula.BoolValue(false), nil
	}
	return formula.Value{}, &Fault{Code: NotAChoice, Message: "is neither true nor false"}
}

// numberPattern allows a comma or a space only between groups of three digits, so that 1,5 and 0,500 are refused
// instead of misread.
var numberPattern = regexp.MustCompile(`^([-+]?(?:[1-9]\d{0,2}(?:[, ]\d{3})+|\d*)(?:\.\d*)?(?:[eE][-+]?\d+)?) ?(\D*)$`)

// multipliers are the suffixes of a number. There is no m, which is as likely to mean minutes as millions.
var multipliers = map[string]int64{"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "万": 1e4, "亿": 1e8}

func (in *Input) readNumber(text string) (exact.Number, *Fault) {
	n, ok := in.parseNumber(text)
	switch {
	case !ok && in.Kind == BytesInput:
		return n, &Fault{Code: NotASize, Message: "is not a size; write it like 500 MB or 1.5 TB"}
	case !ok:
		return n, &Fault{Code: NotANumber, Message: "is not a number; write it like 1,024 or 1.5k"}
	case n.Cmp(in.Min) < 0:
		return n, &Fault{TooSmall, in.Min.String(), "is below the minimum of " + in.Min.String()}
	case n.Cmp(in.Max) > 0:
		return n, &Fault{TooLarge, in.Max.String(), "is above the maximum of " + in.Max.String()}
	case in.Kind == WholeInput && !n.Floor().Equal(n):
		return n, &Fault{Code: NotWhole, Message: "is not a whole number"}
	}
	return n, nil
}

func (in *Input) parseNumber(text string) (exact.Number, bool) {
	// A Chinese keyboard gives full-width digits, and its own full stop for the decimal point.
	text = strings.Join(strings.Fields(width.Fold.String(strings.ReplaceAll(text, "。", "."))), " ")
	match := numberPattern.FindStringSubmatch(text)
	if match == nil {
		return exact.Number{}, false
	}
	n, err := exact.Parse(strings.NewReplacer(",", "", " ", "").Replace(match[1]))
	multiplier, known := in.multiplier(match[2])
	return n.Mul(exact.Int(multiplier)), err == nil && known
}

// multiplier returns the factor for the suffix after a number's digits. The suffix may end with the input's own
// unit.
func (in *Input) multiplier(suffix string) (int64, bool) {
	if in.Kind == BytesInput {
		return bytesPer(strings.ToLower(suffix))
	}
	for _, unit := range []string{in.Unit.Plural, in.Unit.English, in.Unit.Chinese, ""} {
		if cut := len(suffix) - len(unit); cut >= 0 && strings.EqualFold(suffix[cut:], unit) {
			if multiplier, ok := multipliers[strings.TrimSpace(suffix[:cut])]; ok {
				return multiplier, true
			}
		}
	}
	return 0, false
}

// bytesPer returns the number of bytes in a unit like "gb". It counts in powers of 1,024, as bills do.
func bytesPer(unit string) (int64, bool) {
	for i, prefix := range []string{"k", "m", "g", "t", "p"} {
		if unit == prefix || unit == prefix+"b" || unit == prefix+"ib" {
			return 1 << (10 * (i + 1)), true
		}
	}
	return 1, slices.Contains([]string{"", "b", "byte", "bytes", "字节"}, unit)
}
