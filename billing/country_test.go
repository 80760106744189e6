package billing_test

import (
	"testing"

	"meterbook/billing"
)

func TestCountriesAreThoseOfISO3166(t *testing.T) {
	if got := len(billing.Countries()); got != 249+1 { // And Kosovo.
		t.Errorf("there are %d countries: %s", got, billing.Countries())
	}
	for text, want := range map[string]billing.Country{"DE": "DE", "gb": "GB", "": "", "XK": "XK"} {
		if got, err := billing.ParseCountry("country", text); got != want || err != nil {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
	for _, text := range []string{"UK", "EL", "EU", "ZZ", "DEU", "276", "D", "YU", "Germany"} {
		if _, err := billing.ParseCountry("country", text); billing.FieldOf(err) != "country" {
			t.Errorf("%q: got %v", text, err)
		}
	}
}

func TestTheSellersBankDetailsAreChecked(t *testing.T) {
	for _, c := range []struct{ account, bic, want, refused string }{
		{account: "de89 3704 0044 0532 0130 00", bic: "cobadeffxxx", want: "DE89370400440532013000"},
		{account: "GB82WEST12345698765432", want: "GB82WEST12345698765432"},
		{account: " 6222 0212 3456 ", bic: "ICBKCNBJ", want: "6222 0212 3456"},
		{account: "DE89370400440532013001", refused: "bank_account"},
		{account: "12345", bic: "COBADE", refused: "bic"},
		{bic: "COBADEFF", refused: "bank_account"},
	} {
		s, err := billing.Seller{Name: "Cloud", BankAccount: c.account, BIC: c.bic}.Checked()
		if billing.FieldOf(err) != c.refused || err == nil && s.BankAccount != c.want {
			t.Errorf("%+v: got %q, %v", c, s.BankAccount, err)
		}
	}
}
