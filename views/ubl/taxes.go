package ubl

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/exact"
	"meterbook/billing/invoice"
	"meterbook/views/words"
)

const vatScheme = "VAT"

// categories has each tax category's code in UNTDID 5305, and its exemption's in VATEX where one is always right.
var categories = map[billing.TaxCategory]struct{ code, exemption string }{
	billing.TaxStandard:      {code: "S"},
	billing.TaxZero:          {code: "Z"},
	billing.TaxExempt:        {code: "E"},
	billing.TaxReverseCharge: {"AE", "VATEX-EU-AE"},
	billing.TaxOutsideScope:  {"O", "VATEX-EU-O"},
}

// reported returns the category that a document reports. A standard rate must be above zero (BR-S-05).
func reported(category billing.TaxCategory, rate exact.Number) billing.TaxCategory {
	if category.OrStandard() == billing.TaxStandard && rate.IsZero() {
		return billing.TaxZero
	}
	return category.OrStandard()
}

func hasCategory(v invoice.Invoice, category billing.TaxCategory) bool {
	return slices.ContainsFunc(v.Taxes, func(t invoice.Tax) bool { return t.Category == category })
}

func newTaxCategory(category billing.TaxCategory, rate exact.Number) taxCategory {
	c := taxCategory{Code: categories[reported(category, rate)].code, Scheme: vatScheme}
	if category != billing.TaxOutsideScope { // BR-O-05
		c.Percent = rate.Decimal()
	}
	return c
}

// subtotals has one row for each reported category and rate (BR-Z-01).
func (w writer) subtotals() (rows []taxSubtotal) {
	var merged []invoice.Tax
	for _, tax := range w.invoice.Taxes {
		tax.Category = reported(tax.Category, tax.Rate)
		i := slices.IndexFunc(merged, func(t invoice.Tax) bool { return t.Category == tax.Category && t.Rate.Equal(tax.Rate) })
		if i < 0 {
			merged = append(merged, tax)
			continue
		}
		merged[i].Net += tax.Net
		merged[i].Amount += tax.Amount
	}
	for _, tax := range merged {
		category := newTaxCategory(tax.Category, tax.Rate)
		if tax.Category != billing.TaxZero { // BR-Z-10
			category.ReasonCode = categories[tax.Category].exemption
			category.Reason = words.TaxWording(w.Locale, tax.Category)
		}
		rows = append(rows, taxSubtotal{Net: w.amount(tax.Net), Tax: w.amount(tax.Amount), Category: category})
	}
	return rows
}
