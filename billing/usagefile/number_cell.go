package usagefile

import (
	"encoding/xml"
	"regexp"
	"strconv"
	"strings"
	"time"

	"meterbook/billing/exact"
)

// keptDigits is all that a spreadsheet keeps of a number. It writes two more,
// which are the noise of binary: 0.177 is saved as 0.17699999999999999.
const keptDigits = 15

// numberCell converts a workbook's numeric cell to a decimal or a date.
func (w *workbook) numberCell(text string, isDate bool) cell {
	if !isDate && isPlainInteger(text) && len(text) <= keptDigits {
		return cell{text: text, kind: numeric}
	}
	n, err := exact.Parse(text)
	if err != nil {
		return cell{text: err.Error(), kind: invalid}
	}
	if isDate {
		return w.dateCell(n)
	}
	whole, fraction, _ := strings.Cut(strings.TrimPrefix(n.String(), "-"), ".")
	places := keptDigits - len(whole)
	switch {
	case whole == "0":
		places = keptDigits + len(fraction) - len(strings.TrimLeft(fraction, "0"))
	// A longer number is exact only if a program wrote all its digits.
	case places < 0 && (!allDigits(text) || strings.Trim(whole[keptDigits:], "0") == ""):
		return cell{text: roundedMessage(text), kind: invalid}
	}
	return cell{text: n.Round(int32(max(0, places)), exact.HalfUp).String(), kind: numeric}
}

// dateCell converts a spreadsheet's day number to a date and time. It rounds to the millisecond, since finer digits
// are noise.
func (w *workbook) dateCell(days exact.Number) cell {
	const dayMillis, lastDay = 86_400_000, 2_900_000
	millis, err := strconv.ParseInt(days.Mul(exact.Int(dayMillis)).Round(0, exact.HalfUp).String(), 10, 64)
	if err != nil || millis < dayMillis || millis > lastDay*dayMillis {
		return cell{text: "it is formatted as a date or a time of day, but holds no date", kind: invalid}
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if w.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	return cell{text: time.UnixMilli(epoch.UnixMilli() + millis).UTC().Format("2006-01-02 15:04:05.999")}
}

// literals are the parts of a number format that are not codes: "h", \h, [Red].
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`)

// readStyles finds the styles that show a number as a date. Nothing else distinguishes a date from a number.
func (w *workbook) readStyles() error {
	const name = "xl/styles.xml"
	if w.parts[name] == nil {
		return nil
	}
	custom := map[int]bool{}
	inCellStyles := false
	return w.eachElement(name, func(e xml.StartElement) {
		switch id := atoi(attribute(e, "numFmtId")); e.Name.Local {
		case "numFmt":
			custom[id] = strings.ContainsAny(literals.ReplaceAllString(attribute(e, "formatCode"), ""), "ymdhYMDH")
		case "cellXfs", "cellStyleXfs":
			inCellStyles = e.Name.Local == "cellXfs"
		case "xf":
			isDate, isCustom := custom[id]
			if inCellStyles {
				w.dateStyles = append(w.dateStyles, isDate || !isCustom && isBuiltInDate(id))
			}
		}
	})
}

// isBuiltInDate reports whether a built-in number format is a date, also in the Chinese, Japanese and Korean
// editions.
func isBuiltInDate(id int) bool {
	return id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58
}
