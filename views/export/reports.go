package export

import (
	"io"
	"iter"
	"time"

	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/report"
	"meterbook/views/sheet"
)

func amountCell(a money.Amount) sheet.Cell { return sheet.Number(a.Number()) }

// journalRow is one posting of a transaction.
type journalRow struct {
	*report.Transaction
	posting report.Posting
}

// Journal writes a row for each debit and credit.
func Journal(w io.Writer, f sheet.Format, months iter.Seq2[*report.AccountMonth, error]) error {
	return writeWithBOM(w, f, []column[journalRow]{
		{"date", func(r journalRow) sheet.Cell { return sheet.Text(r.Date.Format(time.DateOnly)) }},
		{"entry", func(r journalRow) sheet.Cell { return sheet.Number(exact.Int(int64(r.ID))) }},
		{"kind", func(r journalRow) sheet.Cell { return sheet.Text(r.Kind) }},
		{"ledger_account", func(r journalRow) sheet.Cell { return sheet.Text(r.posting.Account) }},
		{"debit", func(r journalRow) sheet.Cell { return amountCell(max(r.posting.Debit, 0)) }},
		{"credit", func(r journalRow) sheet.Cell { return amountCell(max(-r.posting.Debit, 0)) }},
		{"currency", func(r journalRow) sheet.Cell { return sheet.Text(r.Currency) }},
		{"account", func(r journalRow) sheet.Cell { return sheet.Text(r.Account) }},
		{"document", func(r journalRow) sheet.Cell { return sheet.Text(r.Document()) }},
		{"invoice", func(r journalRow) sheet.Cell { return when(r.Invoice != 0, sheet.Text(r.Invoice.String())) }},
		{"posted_at", func(r journalRow) sheet.Cell { return timestamp(r.At, r.Date.Location()) }},
		{"note", func(r journalRow) sheet.Cell { return sheet.Text(r.Note) }},
	}, flatten(months, func(m *report.AccountMonth) (rows []journalRow) {
		for _, t := range m.Journal() {
			for _, p := range t.Postings {
				rows = append(rows, journalRow{&t, p})
			}
		}
		return rows
	}))
}

// Tax writes the tax report.
func Tax(w io.Writer, f sheet.Format, rows report.TaxRows) error {
	return writeWithBOM(w, f, []column[report.TaxRow]{
		{"currency", func(r report.TaxRow) sheet.Cell { return sheet.Text(r.Currency) }},
		{"country", func(r report.TaxRow) sheet.Cell { return sheet.Text(r.Country) }},
		{"category", func(r report.TaxRow) sheet.Cell { return sheet.Text(r.Category) }},
		{"rate", func(r report.TaxRow) sheet.Cell { return when(!r.NoRate, sheet.Number(r.Rate)) }},
		{"invoices", func(r report.TaxRow) sheet.Cell { return sheet.Number(exact.Int(r.Invoices)) }},
		{"net", func(r report.TaxRow) sheet.Cell { return sheet.Number(r.Net) }},
		{"tax", func(r report.TaxRow) sheet.Cell { return sheet.Number(r.Tax) }},
		{"total", func(r report.TaxRow) sheet.Cell { return sheet.Number(r.Net.Add(r.Tax)) }},
	}, rowsOf(rows))
}

// Revenue writes the revenue report.
func Revenue(w io.Writer, f sheet.Format, rows report.RevenueRows) error {
	return writeWithBOM(w, f, []column[report.RevenueRow]{
		{"currency", func(r report.RevenueRow) sheet.Cell { return sheet.Text(r.Currency) }},
		{"product", func(r report.RevenueRow) sheet.Cell { return sheet.Text(r.Product) }},
		{"opening_deferred", func(r report.RevenueRow) sheet.Cell { return sheet.Number(r.DeferredAtStart) }},
		{"invoiced", func(r report.RevenueRow) sheet.Cell { return sheet.Number(r.Invoiced) }},
		{"awaiting_invoice", func(r report.RevenueRow) sheet.Cell { return sheet.Number(r.Uninvoiced) }},
		{"recognised", func(r report.RevenueRow) sheet.Cell { return sheet.Number(r.Recognised()) }},
		{"deferred", func(r report.RevenueRow) sheet.Cell { return sheet.Number(r.Deferred) }},
		{"promotional_credit", func(r report.RevenueRow) sheet.Cell { return sheet.Number(r.CreditSpent) }},
	}, rowsOf(rows))
}

// Balances writes a row for each account.
func Balances(w io.Writer, f sheet.Format, months iter.Seq2[*report.AccountMonth, error]) error {
	aged := func(age report.Age) func(report.Balance) sheet.Cell {
		return func(b report.Balance) sheet.Cell { return amountCell(b.DebtByAge[age]) }
	}
	return writeWithBOM(w, f, []column[report.Balance]{
		{"currency", func(b report.Balance) sheet.Cell { return sheet.Text(b.Account.Currency) }},
		{"account", func(b report.Balance) sheet.Cell { return sheet.Text(b.Account.ID) }},
		{"name", func(b report.Balance) sheet.Cell { return sheet.Text(b.Account.Name) }},
		{"cash", func(b report.Balance) sheet.Cell { return amountCell(b.Cash) }},
		{"credit", func(b report.Balance) sheet.Cell { return amountCell(b.Credit) }},
		{"debt", func(b report.Balance) sheet.Cell { return amountCell(b.Debt) }},
		{"balance", func(b report.Balance) sheet.Cell { return amountCell(b.Total()) }},
		{"not_due", aged(report.NotDue)},
		{"days_1_30", aged(report.UpTo30Days)},
		{"days_31_60", aged(report.UpTo60Days)},
		{"days_61_90", aged(report.UpTo90Days)},
		{"days_over_90", aged(report.Over90Days)},
	}, flatten(months, func(m *report.AccountMonth) []report.Balance {
		if b, existed := m.Balance(); existed {
			return []report.Balance{b}
		}
		return nil
	}))
}
