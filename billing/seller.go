package billing

import (
	"cmp"
	"regexp"
	"strings"
)

// Seller is the operator's details as customers see them. It is stored as JSON, so the names are fixed.
type Seller struct {
	Name    string  `json:"name"`
	Address string  `json:"address,omitempty"`
	Country Country `json:"country,omitempty"`
	TaxID   string  `json:"tax_id,omitempty"`
	Email   Email   `json:"email,omitempty"`

	Transfer    string `json:"transfer,omitempty"`     // How to pay by bank transfer, as free text.
	BankAccount string `json:"bank_account,omitempty"` // An IBAN without spaces, or another account number.
	BIC         string `json:"bic,omitempty"`
}

var (
	ibanPattern = regexp.MustCompile(`^[A-Z]{2}[0-9]{2}[A-Z0-9]{11,30}$`)
	bicPattern  = regexp.MustCompile(`^[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}([A-Z0-9]{3})?$`)
)

// TakesTransfers reports whether the seller has said how to pay by bank transfer.
func (s Seller) TakesTransfers() bool { return s.Transfer != "" || s.BankAccount != "" }

// HasIBAN reports whether the bank account is an IBAN.
func (s Seller) HasIBAN() bool { return ibanPattern.MatchString(s.BankAccount) }

// Checked validates the seller's details, and returns them with the e-mail address and the codes normalized.
func (s Seller) Checked() (Seller, error) {
	var emailErr, countryErr error
	if s.Email != "" {
		s.Email, emailErr = ParseEmail("email", string(s.Email))
	}
	s.Country, countryErr = ParseCountry("country", string(s.Country))
	s.BIC = compactCode(s.BIC)
	s.BankAccount = strings.TrimSpace(s.BankAccount)
	if iban := compactCode(s.BankAccount); ibanPattern.MatchString(iban) {
		s.BankAccount = iban
	}
	return s, cmp.Or(CheckName("name", s.Name), emailErr, CheckText("address", s.Address), countryErr,
		CheckText("tax_id", s.TaxID), CheckText("transfer", s.Transfer), s.checkBank())
}

func (s Seller) checkBank() error {
	switch {
	case s.BIC != "" && !bicPattern.MatchString(s.BIC):
		return Invalidf("bic", "must have 8 or 11 letters and digits, like COBADEFFXXX")
	case s.BIC != "" && s.BankAccount == "":
		return Invalidf("bank_account", "is missing")
	case s.HasIBAN() && !hasIBANCheckDigits(s.BankAccount):
		return Invalidf("bank_account", "looks like an IBAN, but its check digits are wrong; look for a typing mistake")
	case s.BankAccount != "":
		return CheckName("bank_account", s.BankAccount)
	}
	return nil
}

// compactCode returns a bank code in upper case, without the spaces that it is printed with.
func compactCode(code string) string { return strings.ToUpper(strings.Join(strings.Fields(code), "")) }

// hasIBANCheckDigits applies ISO 7064's MOD 97-10, in which a letter counts as a number from 10 to 35.
func hasIBANCheckDigits(iban string) bool {
	var remainder rune
	for _, c := range iban[4:] + iban[:4] {
		if c >= 'A' {
			remainder = (remainder*100 + c - 'A' + 10) % 97
		} else {
			remainder = (remainder*10 + c - '0') % 97
		}
	}
	return remainder == 1
}
