// Package movein shows an import of customers: its page, its template, and the words that the command shares.
package movein

import (
	"io"

	"meterbook/billing/movein"
	"meterbook/views/locale"
	"meterbook/views/sheet"
)

// WriteTemplate writes a spreadsheet that has only the header. An example row could be imported by mistake.
func WriteTemplate(w io.Writer, format sheet.Format) error {
	template, err := sheet.New(w, format, movein.Header())
	if err != nil {
		return err
	}
	return template.Close()
}

// NextSteps says, a paragraph each, what will happen to the customers of a file.
func NextSteps(l locale.Locale, p movein.Preview) (paragraphs []string) {
	for _, step := range movein.Steps() {
		if g := p.Next[step]; g.Count > 0 {
			text := l.N("movein.next."+string(step), int64(g.Count), "time", l.Time(g.First), "days", l.Count(movein.SoonDays))
			paragraphs = append(paragraphs, l.Sentences(text, nameAccounts(l, g)))
		}
	}
	return paragraphs
}

func nameAccounts(l locale.Locale, g movein.Group) string {
	if len(g.Accounts) == 0 {
		return ""
	}
	var ids []string
	for _, id := range g.Accounts {
		ids = append(ids, string(id))
	}
	list := l.List(ids)
	if g.Others > 0 {
		list = l.N("list.more", int64(g.Others), "list", list)
	}
	return l.T("movein.concerns", "list", list)
}
