// Package invoice adds up an account's month: what was sold, its tax, and how the balance went from its opening to its
// closing figure.
package invoice

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
)

// Invoice is the invoice or credit note of one account's month. It is never edited.
type Invoice struct {
	ID       billing.InvoiceID
	Account  billing.AccountID
	Currency money.Currency
	Zone     string
	Period   calendar.Period
	IssuedAt time.Time
	// DueAt is PaymentDays after its issue. An account without payment terms has none, and so pays on receipt.
	DueAt       time.Time
	PaymentDays int
	// DueWhenIssued is what the balance had not paid by then. It is zero on a statement.
	DueWhenIssued money.Amount
	Receivable
	// LastEntry is the account's last ledger entry once the invoice was issued, and AfterEntry is that of the invoice
	// before. A statement holds the entries between them; for any other invoice, see Covers.
	AfterEntry billing.EntryID
	LastEntry  billing.EntryID
	Cutoff     Cutoff
	Opening    money.Amount
	Closing    money.Amount
	Parties    Parties
	Sums
}

// Parties are the seller and the buyer on a document. They are stored as JSON, so the names are fixed.
type Parties struct {
	Seller billing.Seller `json:"seller"`
	Buyer  Buyer          `json:"buyer"`
}

// Buyer is the customer's details as they are printed on a document.
type Buyer struct {
	Name    string          `json:"name"`
	Address string          `json:"address,omitempty"`
	Country billing.Country `json:"country,omitempty"`
	TaxID   string          `json:"tax_id,omitempty"`
	Email   billing.Email   `json:"email"`
}

// Between returns the parties of a document from a seller to an account, with their current details.
func Between(seller billing.Seller, a billing.Account) Parties {
	buyer := Buyer{Name: a.Name, Address: a.Address, Country: a.Country, TaxID: a.TaxID, Email: a.Email}
	return Parties{Seller: seller, Buyer: buyer}
}

// zoneSlack is more than the offset between any two time zones.
const zoneSlack = 48 * time.Hour

// Month returns a time that is in the invoice's month in every zone.
func (v Invoice) Month() time.Time { return v.Period.End.Add(-zoneSlack) }

// Location returns the time zone of the invoice's month.
func (v Invoice) Location() *time.Location {
	if zone, err := time.LoadLocation(v.Zone); err == nil {
		return zone
	}
	return time.UTC // A name that the zone database has dropped.
}

// NextPeriod returns the month of the invoice that follows v, given the time of the first item that v does not
// hold. For an account's first invoice, v is the zero value. If the zone has changed, the month starts where the
// last one ended, so that every hour is on exactly one invoice.
func (v Invoice) NextPeriod(first time.Time, zone *time.Location) calendar.Period {
	beyond := v.Period.End.Add(zoneSlack)
	month := calendar.Month.At(calendar.Later(first, beyond), zone)
	if month.Start.Before(beyond) {
		month.Start = v.Period.End
	}
	return month
}

// Itemized is an invoice with its items.
type Itemized struct {
	Invoice
	Items []Item
}
