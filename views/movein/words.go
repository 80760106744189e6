// Package movein shows an import of customers: its page, its template, and the words that the command shares.
package movein

import (
	"io"

	"meterbook/billing/movein"
	"meterbook/billing/usagefile/table"
	"meterbook/views/locale"
	"meterbook/views/sheet"
	"meterbook/views/words"
)

// WriteTemplate writes a spreadsheet that has only the header. An example row could be imported by mistake.
func WriteTemplate(w io.Writer, format sheet.Format) error {
	template, err := sheet.New(w, format, movein.Header())
	if err != nil {
		return err
	}
	return template.Close()
}

// NextSteps says, a sentence each, what will happen to the customers of a file.
func NextSteps(l locale.Locale, p movein.Preview) (sentences []string) {
	for _, step := range movein.Steps() {
		if g := p.Next[step]; g.Count > 0 {
			sentences = append(sentences,
				l.N("movein.next."+string(step), int64(g.Count), "time", l.Time(g.First), "days", l.Count(movein.SoonDays)))
		}
	}
	return sentences
}

// Notes says, a sentence each, what reading a file passed over or assumed.
func Notes(l locale.Locale, notes []table.Note) (sentences []string) {
	for _, n := range notes {
		sentences = append(sentences, l.T("import.sentence", "text", locale.Capital(words.FileNote(l, n))))
	}
	return sentences
}
