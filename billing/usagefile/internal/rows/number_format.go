package rows

import (
	"encoding/xml"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"meterbook/billing/usagefile/internal/notation"
)

// Format is what a workbook's number format says of a number. Nothing else tells a date or a duration from one.
type Format struct {
	Unit string // The text that is shown beside the number, like GB or %.

	isDate    bool
	isElapsed bool     // It shows hours and minutes beyond a day, like [h]:mm.
	perDay    int64    // It shows a duration as one number, like [s], of which a day has this many.
	template  []string // For a code like 00000 or "A-"000: its digits' placeholders, and its literals in quotes.
}

// formatToken is one part of a number format: a literal, a space or fill, a bracket like [Red] or [h], or a code.
var formatToken = regexp.MustCompile(`"[^"]*"?|\\.|[_*].|\[[^\]]*\]?|(?i:general)|.`)

var elapsedUnits = map[string]int64{"[h]": 24, "[hh]": 24, "[m]": 1440, "[mm]": 1440, "[s]": 86400, "[ss]": 86400}

// parseFormat reads the section of a number format that positive numbers use. It returns nil if that adds nothing.
func parseFormat(code string) *Format {
	var f Format
	var codes string
	for _, token := range formatToken.FindAllString(code, 255) {
		if token == ";" {
			break
		}
		switch lower := strings.ToLower(token); {
		case elapsedUnits[lower] > 0:
			f.perDay = elapsedUnits[lower]
		case token[0] == '"' || token[0] == '\\' || strings.Contains("-() ", token):
			literal := strings.Trim(token, `"\`)
			f.Unit += literal
			f.template = append(f.template, `"`+literal)
		case strings.HasPrefix(token, "[<") || strings.HasPrefix(token, "[>"):
			codes += "," // Other numbers are shown in other units.
		case !strings.Contains("[_*", token[:1]) && lower != "general":
			codes += lower
			f.template = append(f.template, token)
		}
	}
	f.Unit = strings.TrimSpace(f.Unit)
	switch hasTime := strings.ContainsAny(codes, "ymdhs"); {
	case hasTime:
		return &Format{isDate: true, isElapsed: f.perDay > 0}
	case f.perDay > 0:
		return &Format{perDay: f.perDay}
	case strings.Contains(codes, "%"):
		return &Format{Unit: "%"}
	// A comma that no digit follows divides what is shown, so the unit is not the value's.
	case strings.HasPrefix(codes, ",") || strings.HasSuffix(codes, ","):
		return nil
	case strings.Trim(codes, "0#") != "" || codes == "":
		f.template = nil
	}
	if f.Unit == "" && len(f.template) < 2 {
		return nil
	}
	return &f
}

// show writes a whole number into the format's template, from the right.
func (f *Format) show(digits string) string {
	if f == nil || f.template == nil || !notation.AllDigits(digits) {
		return digits
	}
	first := slices.IndexFunc(f.template, func(token string) bool { return token[0] != '"' })
	shown := ""
	for i, token := range slices.Backward(f.template) {
		switch {
		case token[0] == '"':
			shown = token[1:] + shown
		case digits != "" && i == first:
			shown = digits + shown
		case digits != "":
			shown = digits[len(digits)-1:] + shown
			digits = digits[:len(digits)-1]
		case token == "0":
			shown = "0" + shown
		}
	}
	return strings.TrimSpace(shown)
}

// readStyles finds each cell style's format.
func (w *workbook) readStyles() error {
	const name = "xl/styles.xml"
	if w.parts[name] == nil {
		return nil
	}
	custom := map[int]*Format{}
	inCellStyles := false
	return w.eachElement(name, func(e xml.StartElement) {
		switch id := numberIn(e, "numFmtId"); e.Name.Local {
		case "numFmt":
			if _, known := custom[id]; !known { // A conditional style can define the number again.
				custom[id] = parseFormat(attribute(e, "formatCode"))
			}
		case "cellXfs", "cellStyleXfs":
			inCellStyles = e.Name.Local == "cellXfs"
		case "xf":
			format, isCustom := custom[id]
			if !isCustom {
				format = builtInFormat(id)
			}
			if inCellStyles {
				w.formats = append(w.formats, format)
			}
		}
	})
}

// numberIn returns an attribute that is a number, or zero.
func numberIn(e xml.StartElement, name string) int {
	n, _ := strconv.Atoi(attribute(e, name))
	return n
}

// builtInFormat returns a format that a workbook need not define, also in the Chinese, Japanese and Korean editions.
func builtInFormat(id int) *Format {
	switch {
	case id == 9 || id == 10:
		return &Format{Unit: "%"}
	case id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58:
		return &Format{isDate: true, isElapsed: id == 46}
	}
	return nil
}
