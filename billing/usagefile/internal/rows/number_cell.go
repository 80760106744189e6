package rows

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"meterbook/billing/exact"
	"meterbook/billing/usagefile/internal/notation"
)

// keptDigits is all that a spreadsheet keeps of a number. It writes two more,
// which are the noise of binary: 0.177 is saved as 0.17699999999999999.
const keptDigits = 15

// numberCell converts a workbook's numeric cell to a decimal, a date or a time of day.
func (w *workbook) numberCell(text string, f *Format) Cell {
	isDays := f != nil && (f.isDate || f.perDay > 0)
	if !isDays && notation.IsPlainInteger(text) && len(text) <= keptDigits {
		return Cell{Text: text, Kind: Numeric, Format: f}
	}
	n, err := exact.Parse(text)
	if err != nil {
		return Cell{Text: err.Error(), Kind: Invalid}
	}
	if isDays {
		return w.dateCell(n, f)
	}
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(n.String(), "-"), ".")
	places := keptDigits - len(whole)
	switch {
	case whole == "0":
		places = keptDigits + len(fraction) - len(strings.TrimLeft(fraction, "0"))
	// A longer number is exact only if a program wrote all its digits.
	case places < 0 && (!notation.AllDigits(text) || strings.Trim(whole[keptDigits:], "0") == ""):
		return Cell{Text: notation.RoundedMessage(text), Kind: Invalid}
	}
	return Cell{Text: n.Round(int32(max(0, places)), exact.HalfUp).String(), Kind: Numeric, Format: f}
}

// dateCell converts a spreadsheet's number of days to what its format shows: a date and time, a time of day, or a
// count of hours, minutes or seconds. It rounds to the millisecond, since finer digits are noise.
func (w *workbook) dateCell(days exact.Number, f *Format) Cell {
	const dayMillis, lastDay = 86_400_000, 2_900_000
	millis, err := strconv.ParseInt(days.Mul(exact.Int(dayMillis)).Round(0, exact.HalfUp).String(), 10, 64)
	switch {
	case err != nil || millis < 0 || millis > lastDay*dayMillis:
		return Cell{Text: "it is formatted as a date or a time, but holds none", Kind: Invalid}
	case f.perDay > 0:
		return Cell{Text: exact.Ratio(millis, dayMillis/f.perDay).Decimal(), Kind: Numeric}
	case f.isElapsed || millis < dayMillis:
		return Cell{Text: fmt.Sprintf("%02d%s", millis/3_600_000, time.UnixMilli(millis).UTC().Format(":04:05.999"))}
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if w.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return Cell{Text: time.UnixMilli(epoch.UnixMilli() + millis).UTC().Format("2006-01-02 15:04:05.999")}
}
