package words

import (
	"meterbook/billing/usagefile"
	"meterbook/views/locale"
)

// FileNote explains what was passed over or assumed in reading a file, as a sentence without its capital and full stop.
func FileNote(l locale.Locale, n usagefile.Note) string {
	return l.N("import.note."+string(n.Kind), int64(n.Count), "subject", n.Subject, "list", l.List(n.Names))
}
