package export

import (
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"
	"time"

	"meterbook/billing/report"
)

// HLedger writes the journal as plain text for hledger. It is all ASCII, which hledger reads in any locale.
func HLedger(w io.Writer, months iter.Seq2[*report.AccountMonth, error]) error {
	if _, err := io.WriteString(w, "decimal-mark .\n"); err != nil {
		return err
	}
	for t, err := range flatten(months, (*report.AccountMonth).Journal) {
		if err != nil {
			return err
		}
		if _, err := io.WriteString(w, hledgerTransaction(t)); err != nil {
			return err
		}
	}
	return nil
}

// A semicolon would start a comment, a bar would end the payee, and two spaces would end an account's name.
var hledgerEscapes = strings.NewReplacer(";", `\x3b`, "|", `\x7c`, "  ", ` \x20`)

// hledgerText escapes whatever hledger would not read as plain text.
func hledgerText[T ~string](text T) string {
	quoted := strconv.QuoteToASCII(string(text))
	return hledgerEscapes.Replace(quoted[1 : len(quoted)-1])
}

func hledgerTransaction(t report.Transaction) string {
	about := string(t.Kind)
	for _, detail := range []string{t.Document(), t.Note} {
		if detail != "" {
			about += " " + detail
		}
	}
	var text strings.Builder
	fmt.Fprintf(&text, "\n%s (%d) %s | %s", t.Date.Format(time.DateOnly), t.ID, hledgerText(t.Account), hledgerText(about))
	if t.Invoice != 0 {
		text.WriteString("  ; invoice: " + t.Invoice.String())
	}
	text.WriteString("\n")
	for _, p := range t.Postings {
		account := p.Account
		if account == report.CustomerCash || account == report.CustomerCredit {
			account += ":" + report.LedgerAccount(t.Account)
		}
		fmt.Fprintf(&text, "    %-48s  %12s %s\n", hledgerText(account), p.Debit, t.Currency)
	}
	return text.String()
}
