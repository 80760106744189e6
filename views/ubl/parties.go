package ubl

import (
	"slices"
	"strings"
	"unicode"

	"meterbook/billing"
	"meterbook/billing/invoice"
)

// taxNumberScheme marks a seller's tax registration that is not for VAT.
const taxNumberScheme = "FC"

// kosovo is XK in banking, but 1A in the code list of EN 16931.
const kosovo billing.Country = "XK"

func (w writer) seller(who invoice.Buyer) party {
	p := w.party(who)
	if p.Tax == nil { // BR-CO-26
		p.Identification = optionalID(who.TaxID)
		p.Tax = &partyTax{ID: who.TaxID, Scheme: taxNumberScheme}
	}
	return p
}

func (w writer) buyer(who invoice.Buyer) party {
	p := w.party(who)
	p.Identification = optionalID(string(w.invoice.Account))
	if p.Tax == nil {
		p.Legal.ID = who.TaxID
	}
	return p
}

// party has a tax scheme only for a VAT id, which a sale outside the scope of tax must not show as one (BR-O-02).
func (w writer) party(who invoice.Buyer) party {
	p := party{Address: newAddress(who), Legal: legalEntity{Name: who.Name}}
	if id := vatID(who); id != "" && !hasCategory(w.invoice, billing.TaxOutsideScope) {
		p.Tax = &partyTax{ID: id, Scheme: vatScheme}
	}
	if who.Email != "" {
		p.Contact = &contact{string(who.Email)}
	}
	return p
}

// vatID returns a party's tax id without spaces if it starts with a country's prefix (BR-CO-09), and otherwise "".
// Another country's prefix counts only before a digit, since some tax numbers start with a name's initials.
func vatID(who invoice.Buyer) string {
	id := strings.ToUpper(strings.Join(strings.Fields(who.TaxID), ""))
	if len(id) < 3 {
		return ""
	}
	prefix := billing.Country(id[:2])
	isKnown := prefix == "EL" || prefix == "XI" || prefix != kosovo && slices.Contains(billing.Countries(), prefix)
	if isKnown && (prefix == who.Country || unicode.IsDigit(rune(id[2]))) {
		return id
	}
	return ""
}

func addressLines(text string) (lines []string) {
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line)
		}
	}
	return lines
}

// newAddress puts a free-form address into the three lines that EN 16931 has.
func newAddress(who invoice.Buyer) address {
	a := address{Country: string(who.Country)}
	if who.Country == kosovo {
		a.Country = "1A"
	}
	lines := addressLines(who.Address)
	if len(lines) > 2 {
		a.Rest = &addressLine{strings.Join(lines[2:], ", ")}
	}
	lines = append(lines, "", "")
	a.First, a.Second = lines[0], lines[1]
	return a
}
