// Package ubl writes an invoice or a credit note in UBL 2.1, by the rules of EN 16931. Comments name those rules,
// like BR-27.
package ubl

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/exact"
	"meterbook/billing/invoice"
	"meterbook/billing/money"
	"meterbook/views/locale"
	"meterbook/views/words"
)

// MediaType is the media type of a UBL file.
const MediaType = "application/xml"

const namespacePrefix = "urn:oasis:names:specification:ubl:schema:xsd:"

// Codes of UNTDID 1001 and 4461.
const (
	commercialInvoice = "380"
	creditNote        = "381"
	creditTransfer    = "30"
)

// writer holds what every part of a document needs.
type writer struct {
	locale.Locale
	invoice invoice.Invoice
}

// Invoice renders an invoice or a credit note, or returns the refusal of Check. Current has the parties' details of
// today, which supply a required one that the invoice was issued without.
func Invoice(l locale.Locale, books *catalog.Catalog, v invoice.Invoice, current invoice.Parties) ([]byte, error) {
	if err := Check(v, current); err != nil {
		return nil, err
	}
	w := writer{Locale: l.In(v.Location()), invoice: v}
	seller, buyer := completeParties(v, current)
	d := document{
		Aggregate: namespacePrefix + "CommonAggregateComponents-2", Basic: namespacePrefix + "CommonBasicComponents-2",
		Customization: "urn:cen.eu:en16931:2017", ID: v.ID.String(), IssueDate: w.date(v.IssuedAt),
		Currency: string(v.Currency), Period: newPeriod(v.Period, w.Zone), Preceding: preceding(v.Lines),
		Seller: w.seller(seller), Buyer: w.buyer(buyer), PaymentMeans: w.paymentMeans(), PaymentTerms: w.paymentTerms(),
		Tax: w.amount(v.Tax), Subtotals: w.subtotals(),
		Totals: totals{
			Lines: w.amount(v.Net), Net: w.amount(v.Net), Total: w.amount(v.Total()),
			Prepaid: w.amount(v.Total() - w.payable()), Payable: w.amount(w.payable()),
		},
	}
	if w.isCreditNote() {
		d.XMLName.Local = "CreditNote"
		d.CreditNoteType = creditNote
		d.CreditLines = w.lines(books)
	} else {
		d.XMLName.Local = "Invoice"
		d.InvoiceType = commercialInvoice
		d.DueDate = w.date(v.DueAt)
		d.InvoiceLines = w.lines(books)
	}
	d.Namespace = namespacePrefix + d.XMLName.Local + "-2"
	body, err := xml.MarshalIndent(d, "", "  ")
	if err != nil {
		return nil, fmt.Errorf("writing %s as UBL: %w", v.ID, err)
	}
	return slices.Concat([]byte(xml.Header), body, []byte("\n")), nil
}

func (w writer) isCreditNote() bool { return w.invoice.Kind() == invoice.KindCreditNote }

// signed turns the sign of a credit note's amounts, since in UBL what it gives back is positive.
func (w writer) signed(a money.Amount) money.Amount {
	if w.isCreditNote() {
		return -a
	}
	return a
}

func (w writer) places() int32 { return min(w.invoice.Currency.Places(), maxPlaces) }

func (w writer) amount(a money.Amount) amount {
	return amount{Value: w.signed(a).Number().Fixed(w.places()), Currency: string(w.invoice.Currency)}
}

// payable is what was due at the issue, raised to the document's places, which a balance can exceed.
func (w writer) payable() money.Amount {
	due, _ := money.FromNumber(w.invoice.DueWhenIssued.Number().Round(w.places(), exact.Up)) // At most the total.
	return due
}

func (w writer) date(t time.Time) string { return t.In(w.Zone).Format(time.DateOnly) }

// newPeriod returns a span's first and last days, or nil if it is empty.
func newPeriod(span calendar.Period, zone *time.Location) *period {
	if !span.End.After(span.Start) {
		return nil
	}
	last := span.End.Add(-billing.Precision)
	return &period{Start: span.Start.In(zone).Format(time.DateOnly), End: last.In(zone).Format(time.DateOnly)}
}

// preceding lists the invoices that some lines reverse, each once.
func preceding(lines []invoice.Line) (list []reference) {
	for _, line := range lines {
		if r := (reference{line.Reverses.String()}); line.Reverses != 0 && !slices.Contains(list, r) {
			list = append(list, r)
		}
	}
	return list
}

// paymentMeans is nil without an account number, which a credit transfer must have (BR-61).
func (w writer) paymentMeans() *paymentMeans {
	seller := w.invoice.Parties.Seller
	if w.payable() == 0 || seller.BankAccount == "" {
		return nil
	}
	return &paymentMeans{
		Code: creditTransfer, Reference: w.invoice.ID.String(), Account: seller.BankAccount, Bank: optionalID(seller.BIC),
	}
}

func (w writer) paymentTerms() string {
	terms := words.InvoiceTerms(w.Locale, w.invoice)
	if w.payable() == 0 {
		return terms
	}
	return strings.TrimSpace(terms + "\n" + w.invoice.Parties.Seller.Transfer)
}

func optionalID(id string) *identifier {
	if id == "" {
		return nil
	}
	return &identifier{id}
}
