package report

import (
	"cmp"
	"slices"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
)

// TaxRow adds up what was invoiced to one country at one rate and category.
type TaxRow struct {
	Currency money.Currency
	Country  billing.Country // The buyer's, as the invoice has it.
	Category billing.TaxCategory
	Rate     exact.Number
	NoRate   bool // It is for the refunds on statements, which recorded none.
	Invoices int64
	Net, Tax exact.Number
}

// TaxRows is the tax report, in order of currency, country, category and rate.
type TaxRows []TaxRow

// Add counts an invoice or a credit note.
func (rows *TaxRows) Add(v invoice.Invoice) {
	taxes := v.Taxes
	if v.IsStatement() {
		untaxed := invoice.Tax{Net: v.Net}
		for _, t := range taxes {
			untaxed.Net -= t.Net
		}
		if untaxed.Net != 0 {
			taxes = append(slices.Clone(taxes), untaxed)
		}
	}
	for _, t := range taxes {
		row := sortedRow(rows, TaxRow{
			Currency: v.Currency, Country: v.Parties.Buyer.Country, Rate: t.Rate, NoRate: t.Refund,
			Category: cmp.Or(t.Category, billing.TaxStandard),
		}, compareTaxRows)
		row.Invoices++
		row.Net = row.Net.Add(t.Net.Number())
		row.Tax = row.Tax.Add(t.Amount.Number())
	}
}

func compareTaxRows(a, b TaxRow) int {
	rate := func(r TaxRow) exact.Number {
		if r.NoRate {
			return exact.Int(-1)
		}
		return r.Rate
	}
	return cmp.Or(cmp.Compare(a.Currency, b.Currency), cmp.Compare(a.Country, b.Country),
		cmp.Compare(a.Category, b.Category), rate(a).Cmp(rate(b)))
}

// sortedRow returns the row that compares equal to a blank one, which it inserts if there is none.
func sortedRow[Rows ~[]Row, Row any](rows *Rows, blank Row, compare func(a, b Row) int) *Row {
	i, found := slices.BinarySearchFunc(*rows, blank, compare)
	if !found {
		*rows = slices.Insert(*rows, i, blank)
	}
	return &(*rows)[i]
}
