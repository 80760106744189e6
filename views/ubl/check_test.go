package ubl_test

import (
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/invoice"
	. "meterbook/store/storetest"
	"meterbook/views/locale"
	"meterbook/views/ubl"
	"meterbook/views/words"
)

func TestARefusalNamesAllThatIsMissingOrInexpressible(t *testing.T) {
	type edit func(v *invoice.Invoice, now *invoice.Parties)
	for name, c := range map[string]struct {
		edit edit
		want string
	}{
		"complete": {func(*invoice.Invoice, *invoice.Parties) {}, ""},
		"nothing saved": {func(v *invoice.Invoice, now *invoice.Parties) {
			v.Parties = invoice.Parties{Buyer: invoice.Buyer{Name: "Acme"}}
			v.Taxes[0].Category = billing.TaxReverseCharge
			*now = v.Parties
		}, "seller_name seller_country seller_tax_id buyer_country buyer_tax_id"},
		"added later": {func(v *invoice.Invoice, now *invoice.Parties) {
			v.Parties.Seller.Country, v.Parties.Seller.TaxID, v.Parties.Buyer.Country = "", "", ""
			now.Buyer.Address = "1 Quay\n75001 Paris"
		}, ""},
		"moved since": {func(v *invoice.Invoice, now *invoice.Parties) {
			v.Parties.Buyer.Country = ""
			now.Buyer.Address = "2 Hill"
		}, "buyer_country changed"},
		"renamed since": {func(v *invoice.Invoice, now *invoice.Parties) {
			v.Parties.Seller.TaxID = ""
			now.Seller.Name = "Successor"
		}, "seller_tax_id changed"},
		"format 9":      {func(v *invoice.Invoice, _ *invoice.Parties) { v.Rounded = false }, "statement"},
		"only a top-up": {func(v *invoice.Invoice, _ *invoice.Parties) { v.Lines, v.Taxes = nil, nil }, "no_lines"},
		"partly outside the scope": {func(v *invoice.Invoice, _ *invoice.Parties) {
			v.Taxes = append(v.Taxes, invoice.Tax{Category: billing.TaxOutsideScope})
		}, "mixed_scope"},
		"whole hundredths of a dinar": {func(v *invoice.Invoice, _ *invoice.Parties) { v.Currency = "KWD" }, ""},
		"a thousandth of a dinar": {func(v *invoice.Invoice, _ *invoice.Parties) {
			v.Currency = "KWD"
			v.Taxes[0].Amount = Money("0.125")
		}, "decimals"},
	} {
		now := invoice.Parties{Seller: seller, Buyer: invoice.Buyer{Name: "Acme", Address: "1 Quay\nParis, France", Country: "FR"}}
		v := invoice.Invoice{Currency: "EUR", Parties: now, Sums: invoice.Sums{
			Rounded: true, Lines: []invoice.Line{{Net: Money("2.5")}}, Taxes: []invoice.Tax{{Category: billing.TaxStandard}},
		}}
		c.edit(&v, &now)
		var cases []string
		for _, r := range billing.ReasonsOf(ubl.Check(v, now)) {
			cases = append(cases, r.Case)
			if text := words.Reason(locale.New(billing.Chinese, "", nil), nil, v.Currency, r); strings.Contains(text, r.Message[1:]) {
				t.Errorf("%s: %q has no translation", name, text)
			}
		}
		if got := strings.Join(cases, " "); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}
