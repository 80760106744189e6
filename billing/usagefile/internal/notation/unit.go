package notation

import "strings"

// Unit is a unit that a header, a number format or a field's name mentions. The zero value is none.
type Unit struct {
	Name    string
	measure string
}

// A multiple, like thousands or per cent, changes a number of any measure.
const size, duration, multiple = "size", "duration", "multiple"

// units has each spelling of a unit. One that starts with ( counts only in brackets, since it has other meanings.
var units = func() map[string]Unit {
	all := map[string]Unit{}
	for measure, list := range map[string]string{
		size: "bytes byte octets 字节 (b, bits bit, KB kb kbytes kilobytes, KiB kib, MB mb mbytes megabytes, MiB mib, " +
			"GB gb gbytes gigabytes, GiB gib, TB tb terabytes, TiB tib, PB pb, PiB pib",
		duration: "seconds second secs sec 秒 (s, nanoseconds ns nanos, microseconds micros μs (us, " +
			"milliseconds ms msec millis 毫秒, minutes minute mins 分钟 (min, hours hour hrs hr 小时 (h, days 天 (day (d",
		multiple: "thousands thousand 000 000s 1000 1000s x1000 千 千次 (k, millions million mn 百万 (m, billions bn, 万 万次, " +
			"percent pct %",
	} {
		for spellings := range strings.SplitSeq(list, ", ") {
			for _, spelling := range strings.Fields(spellings) {
				all[spelling] = Unit{Name: strings.Fields(spellings)[0], measure: measure}
			}
		}
	}
	return all
}()

// UnitsOf returns the units that a name mentions, like the GB and hours of "Storage (GB-hours)".
func UnitsOf(name string) (found []Unit) {
	_, inside := CutBrackets(Fold(name))
	if u, ok := units["("+inside]; ok {
		found = append(found, u)
	}
	if strings.Contains(name, "%") {
		found = append(found, units["%"])
	}
	for _, word := range Words(name) {
		if u, ok := units[word]; ok {
			found = append(found, u)
		}
	}
	return found
}

// IsBase reports whether a number in this unit is the plain count that a field without a unit would expect.
func (u Unit) IsBase() bool { return u.Name == "bytes" || u.Name == "seconds" }

// Differs reports whether a number in this unit would be misread as one in some wanted units, and names the one that
// it is at odds with. That is empty for a multiple of a plain count.
func (u Unit) Differs(wanted []Unit) (from string, differs bool) {
	for _, w := range wanted {
		switch {
		case w == u:
			return "", false
		case w.measure == u.measure:
			from = w.Name
		}
	}
	return from, from != "" || u.measure == multiple
}
