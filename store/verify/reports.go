package verify

import (
	"fmt"

	"meterbook/billing/exact"
	"meterbook/billing/report"
	"meterbook/store/internal/invoicing"
)

// verifyReports checks that the account's part of each invoiced month's reports equals that month's invoice.
func (v *verifier) verifyReports() error {
	months, err := invoicing.LoadInvoicedMonths(v.Op, v.account.Account, v.invoices)
	if err != nil {
		return fmt.Errorf("read the reports: %w", err)
	}
	for i, m := range months {
		issued := v.invoices[i]
		var imbalance, journalNet, journalTax, taxNet, taxTax, invoiced exact.Number
		for _, t := range m.Journal() {
			journalNet, journalTax = journalNet.Add(t.Revenue.Number()), journalTax.Add(t.Tax.Number())
			for _, p := range t.Postings {
				imbalance = imbalance.Add(p.Debit.Number())
			}
		}
		var taxes report.TaxRows
		taxes.Add(issued)
		for _, row := range taxes {
			taxNet, taxTax = taxNet.Add(row.Net), taxTax.Add(row.Tax)
		}
		var revenue report.RevenueRows
		revenue.Add(m)
		for _, row := range revenue {
			invoiced = invoiced.Add(row.Invoiced)
		}
		balance, _ := m.Balance()

		check := func(figure string, got, want exact.Number) {
			if !got.Equal(want) {
				v.mismatch("for %v, %s is %s and should be %s", issued.ID, figure, got, want)
			}
		}
		check("the journal's debits less its credits", imbalance, exact.Number{})
		check("the journal's revenue", journalNet, issued.Net.Number())
		check("the journal's tax", journalTax, issued.Tax.Number())
		check("the tax report's net", taxNet, issued.Net.Number())
		check("the tax report's tax", taxTax, issued.Tax.Number())
		check("the revenue report's invoiced amount", invoiced, issued.Net.Number())
		check("the balances report's balance", balance.Total().Number(), issued.Closing.Number())
	}
	return nil
}
