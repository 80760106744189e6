package words

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/views/locale"
)

// InvoiceKind says whether a document is an invoice or a credit note.
func InvoiceKind(l locale.Locale, kind invoice.Kind) string {
	if kind == invoice.KindCreditNote {
		return l.T("invoice.credit_note")
	}
	return l.T("invoice.one")
}

// InvoiceFact is a label and its value. One without a value is not shown.
type InvoiceFact struct{ Label, Value string }

// InvoiceFacts lists an invoice's dates, account and currency.
func InvoiceFacts(l locale.Locale, v invoice.Invoice) []InvoiceFact {
	l = l.In(v.Location())
	var due string
	if v.PaymentDays > 0 && v.Total() > 0 {
		due = l.Date(v.DueAt)
	} else if v.DueWhenIssued > 0 {
		due = l.T("invoice.on_receipt")
	}
	return []InvoiceFact{
		{l.T("pdf.issued"), l.Date(v.IssuedAt)},
		{l.T("invoice.due_date"), due},
		{l.T("col.period"), l.Zoned(Dates(l, v.Period), v.Period.Start)},
		{l.T("col.account"), string(v.Account)},
		{l.T("customer.currency"), string(v.Currency)},
	}
}

// Party lists the lines that follow a seller's or a buyer's name. Some may be empty.
func Party(l locale.Locale, who invoice.Buyer) []string {
	if who.TaxID != "" {
		who.TaxID = l.T("pdf.tax_id", "id", who.TaxID)
	}
	return []string{who.Address, l.Country(who.Country), string(who.Email), who.TaxID}
}

// TaxWording is what an invoice must say of a category that has no tax. It is empty for the standard one.
func TaxWording(l locale.Locale, category billing.TaxCategory) string {
	if category.OrStandard() == billing.TaxStandard {
		return ""
	}
	return locale.Word(l, "invoice.category", category)
}

// InvoiceTotals is the arithmetic from an invoice's net to its total, with a row for each tax rate and category.
func InvoiceTotals(l locale.Locale, v invoice.Invoice) []Step {
	steps := []Step{{Label: l.T("invoice.net"), Result: l.Money(v.Net, v.Currency)}}
	for _, tax := range v.Taxes {
		sum := l.T("invoice.tax_on", "rate", l.Exactly(tax.Rate), "amount", l.Money(tax.Net, v.Currency))
		if tax.Refund {
			sum = l.T("invoice.tax_returned")
		}
		steps = append(steps, Step{
			Label: l.T("line.tax"), Sum: Dotted(sum, TaxWording(l, tax.Category)), Result: l.Money(tax.Amount, v.Currency),
		})
	}
	if len(v.Taxes) == 0 {
		steps = append(steps, Step{Label: l.T("line.tax"), Result: l.Money(0, v.Currency)})
	}
	return append(steps, Step{Label: l.T("col.total"), Result: l.Money(v.Total(), v.Currency), Strong: true})
}

// InvoiceBalance is the arithmetic from an invoice's opening balance to its closing one.
func InvoiceBalance(l locale.Locale, v invoice.Invoice) []Step {
	steps := []Step{{Label: l.T("invoice.opening"), Result: l.Money(v.Opening, v.Currency)}}
	for _, m := range v.Movements {
		steps = append(steps, Step{Label: locale.Word(l, "entry", m.Kind), Result: l.Signed(m.Amount, v.Currency)})
	}
	total := l.T("invoice.charged")
	if v.Total() < 0 && !v.IsStatement() {
		total = l.T("invoice.refunded")
	}
	return append(steps,
		Step{Label: total, Result: l.Signed(-v.Total(), v.Currency)},
		Step{Label: l.T("invoice.closing"), Result: l.Money(v.Closing, v.Currency), Strong: true})
}

// InvoiceTerms says how an invoice had been paid when it was issued, or what was due and when.
func InvoiceTerms(l locale.Locale, v invoice.Invoice) string {
	return paymentTerms(l.In(v.Location()), v.Currency, v.Total(), v.DueWhenIssued, v.Deadline())
}

func paymentTerms(l locale.Locale, currency money.Currency, total, due money.Amount, deadline time.Time) string {
	switch {
	case total < 0:
		return l.T("invoice.terms.credited", "amount", l.Money(-total, currency))
	case total == 0:
		return l.T("invoice.nothing_due")
	case due == 0:
		return l.T("invoice.terms.paid")
	case deadline.IsZero():
		return l.T("invoice.due_now", "amount", l.Money(due, currency))
	}
	return l.T("invoice.due_by", "amount", l.Money(due, currency), "date", l.Date(deadline))
}

// TransferDetails lists how to pay an invoice by bank transfer. It is empty if the seller takes none.
func TransferDetails(l locale.Locale, seller billing.Seller, id billing.InvoiceID) []InvoiceFact {
	if !seller.TakesTransfers() {
		return nil
	}
	account := l.T("invoice.bank_account")
	if seller.HasIBAN() {
		account = l.T("invoice.iban")
	}
	return []InvoiceFact{
		{l.T("top_up.transfer"), seller.Transfer}, {l.T("top_up.payee"), seller.Name}, {account, seller.BankAccount},
		{l.T("invoice.bic"), seller.BIC}, {l.T("top_up.reference"), id.String()},
	}
}

// invoiceNotice writes its dates in the invoice's zone, so that they are those of the attached PDF.
func invoiceNotice(l locale.Locale, zone *time.Location, f notice.Facts) Message {
	l = l.In(zone)
	kind := invoice.KindInvoice
	if f.Amount < 0 {
		kind = invoice.KindCreditNote
	}
	month, _ := time.Parse("2006-01", f.Month) // The store wrote it.
	pairs := []string{
		"document", InvoiceKind(l, kind) + " " + f.Invoice.String(), "month", l.In(time.UTC).Month(month),
		"total", l.Money(f.Amount, f.Currency),
	}
	terms := paymentTerms(l, f.Currency, f.Amount, f.AmountDue, f.Deadline)
	return Message{
		Title: l.T("notice.invoice_issued", pairs...), Body: l.Sentences(l.T("notice.invoice_issued.body", pairs...), terms),
		Path: "/invoices/" + f.Invoice.String(),
	}
}
