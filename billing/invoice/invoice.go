// Package invoice sums up an account's month. The money has moved already: an
// invoice records what was charged, and how the balance got from one end of the
// month to the other.
package invoice

import (
	"time"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
)

// Invoice is one account's month. It is never edited.
type Invoice struct {
	ID       billing.InvoiceID
	Account  billing.AccountID
	Currency money.Currency
	Zone     string
	Period   calendar.Period
	IssuedAt time.Time
	// It holds the account's entries after AfterEntry, through LastEntry.
	AfterEntry billing.EntryID
	LastEntry  billing.EntryID
	Opening    money.Amount
	Closing    money.Amount
	Parties    Parties
	Sums
}

// Parties are who a document is from and to. They are stored as JSON, so the names are fixed.
type Parties struct {
	Seller billing.Seller `json:"seller"`
	Buyer  Buyer          `json:"buyer"`
}

// Buyer is the customer, as a document names them.
type Buyer struct {
	Name    string        `json:"name"`
	Address string        `json:"address,omitempty"`
	TaxID   string        `json:"tax_id,omitempty"`
	Email   billing.Email `json:"email"`
}

// Between returns the parties as they are now.
func Between(seller billing.Seller, a billing.Account) Parties {
	return Parties{Seller: seller, Buyer: Buyer{Name: a.Name, Address: a.Address, TaxID: a.TaxID, Email: a.Email}}
}

// zoneSlack is more than any two zones differ by.
const zoneSlack = 48 * time.Hour

// Month returns a time that is in the invoice's month in every zone.
func (v Invoice) Month() time.Time { return v.Period.End.Add(-zoneSlack) }

// Location is the zone that its month was reckoned in.
func (v Invoice) Location() *time.Location {
	if zone, err := time.LoadLocation(v.Zone); err == nil {
		return zone
	}
	return time.UTC // A name that the zone database has dropped.
}

// NextPeriod returns the month of the invoice that follows one, which may be
// blank, given the first thing that it does not hold. If the zone has changed,
// the month starts where the last ended, so no hour is in two invoices or in none.
func (v Invoice) NextPeriod(first time.Time, zone *time.Location) calendar.Period {
	beyond := v.Period.End.Add(zoneSlack)
	month := calendar.Month.At(calendar.Later(first, beyond), zone)
	if month.Start.Before(beyond) {
		month.Start = v.Period.End
	}
	return month
}

// Itemized is an invoice with all that it holds.
type Itemized struct {
	Invoice
	Items []Item
}
