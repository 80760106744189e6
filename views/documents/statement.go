// Package documents renders what is read outside the portal: terminal output, mail and PDFs.
package documents

import (
	"fmt"
	"io"
	"strings"

	"github.com/rivo/uniseg"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/money"
	"meterbook/billing/rating"
	"meterbook/views/locale"
	"meterbook/views/words"
)

// WriteStatements prints bills with their arithmetic, for a terminal.
func WriteStatements(w io.Writer, b *book.Book, statements []rating.Statement) error {
	l := locale.New(billing.English, "", b.Zone)
	var total money.Amount
	for _, s := range statements {
		var err error
		if total, err = money.Sum(total, s.Total); err != nil {
			return fmt.Errorf("adding up the bills: %w", err)
		}
		title := l.T("title.pair", "first", l.Name(b.Name), "second", l.Zoned(l.Period(b, s.Period), s.Period.Start))
		if _, err := fmt.Fprintf(w, "%s\n%s\n", title, aligned(statementRows(l, b, s))); err != nil {
			return err
		}
	}
	_, err := fmt.Fprintf(w, "%s: %s (%s)\n", l.T("col.total"), l.Padded(total, b),
		l.N("count.bills", int64(len(statements))))
	return err
}

// row has a label, some arithmetic, its result and an amount that is billed.
type row [4]string

func statementRows(l locale.Locale, b *book.Book, s rating.Statement) (rows []row) {
	for i, line := range s.Lines {
		if line.Working != nil && (i == 0 || line.Resource != s.Lines[i-1].Resource) {
			heading := string(line.Resource)
			if heading == "" {
				heading = l.T("line.account")
			}
			rows = append(rows, row{"  " + heading})
		}
		rows = append(rows, row{
			"    " + words.LineName(l, b, line), words.Quantity(l, b, line), "", l.Padded(line.Amount, b),
		})
		if line.Working == nil {
			continue
		}
		for _, step := range words.LineSteps(l, b, line) {
			rows = append(rows, row{"      " + step.Label, step.Sum, step.Result})
		}
		_, charge := rating.ChargeOf(b, line)
		for _, share := range line.Working.Shares {
			rows = append(rows, row{"      " + string(share.Resource), l.Quantity(share.Quantity, charge.Unit)})
		}
	}
	return append(rows, row{"  " + l.T("col.total"), "", "", l.Padded(s.Total, b)})
}

// aligned formats rows in columns. It pads by display width, in which a Chinese character counts as two.
func aligned(rows []row) string {
	var widths [len(row{})]int
	for _, r := range rows {
		for i, cell := range r {
			widths[i] = max(widths[i], uniseg.StringWidth(cell))
		}
	}
	var text strings.Builder
	for _, r := range rows {
		pad := func(i int) string { return strings.Repeat(" ", widths[i]-uniseg.StringWidth(r[i])) }
		text.WriteString(strings.TrimRight(r[0]+pad(0)+"  "+r[1]+pad(1)+"  "+pad(2)+r[2]+"  "+pad(3)+r[3], " ") + "\n")
	}
	return text.String()
}
