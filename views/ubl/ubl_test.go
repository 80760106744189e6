package ubl_test

import (
	"encoding/xml"
	"flag"
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"testing"

	"github.com/aymanbagabas/go-udiff"

	"meterbook/billing"
	"meterbook/billing/invoice"
	. "meterbook/store/storetest"
	"meterbook/views/locale"
	"meterbook/views/ubl"
)

var update = flag.Bool("update", false, "rewrite the golden files, which must then pass CEN's validator again")

// parsed is a file as a receiver reads it.
type parsed struct {
	XMLName   xml.Name
	Preceding []string `xml:"BillingReference>InvoiceDocumentReference>ID"`
	Taxes     []struct {
		Code    string `xml:"TaxCategory>ID"`
		Percent string `xml:"TaxCategory>Percent"`
		Net     string `xml:"TaxableAmount"`
		Tax     string `xml:"TaxAmount"`
	} `xml:"TaxTotal>TaxSubtotal"`
	Total        string       `xml:"LegalMonetaryTotal>TaxInclusiveAmount"`
	Payable      string       `xml:"LegalMonetaryTotal>PayableAmount"`
	InvoiceLines []parsedLine `xml:"InvoiceLine"`
	CreditLines  []parsedLine `xml:"CreditNoteLine"`
}

type parsedLine struct {
	Invoiced string `xml:"InvoicedQuantity"`
	Credited string `xml:"CreditedQuantity"`
	Net      string `xml:"LineExtensionAmount"`
	Price    string `xml:"Price>PriceAmount"`
	Base     string `xml:"Price>BaseQuantity"`
	IsCharge bool   `xml:"AllowanceCharge>ChargeIndicator"`
	Rounding string `xml:"AllowanceCharge>Amount"`
}

// calculatedNet is what a receiver makes of a line's other figures. CEN's validator does not check that.
func (l parsedLine) calculatedNet(places int) string {
	number := func(text string, otherwise int64) *big.Rat {
		if n, ok := new(big.Rat).SetString(text); ok {
			return n
		}
		return big.NewRat(otherwise, 1)
	}
	net := number(l.Invoiced+l.Credited, 0)
	net.Mul(net, number(l.Price, 0)).Quo(net, number(l.Base, 1))
	net, rounding := number(net.FloatString(places), 0), number(l.Rounding, 0)
	if !l.IsCharge {
		rounding.Neg(rounding)
	}
	return net.Add(net, rounding).FloatString(places)
}

func TestIssuedInvoicesMatchTheValidatedFiles(t *testing.T) {
	s := issuedInvoices(t)
	books := Must(s.Store.Status(s.Ctx)).Catalog
	for _, c := range []struct {
		account billing.AccountID
		month   int
		want    string
	}{
		// (3 × 12 + 33.15) less 10% is 62.235, and 20 was paid ahead.
		{"invoice", 0, "Invoice [] [{S 19 62.24 11.83}] 74.07 54.07"},
		// 1,440 of the term's 2,184 hours remain: that share of 180, less 48 for two seats, and the correction of 5.
		{"credit-note", 1, "CreditNote [INV-000002] [{S 19 75.68 14.38}] 90.06 0.00"},
		{"reverse-charge", 0, "Invoice [] [{AE 0 33.15 0.00}] 33.15 0.00"},
		{"two-rates", 0, "Invoice [] [{S 7 33.15 2.32} {S 19 24.00 4.56}] 64.03 0.00"},
		{"yen", 0, "Invoice [] [{S 10 3633 363}] 3996 0"},
		// 25 + 33.15, less the plan's credit of 10.
		{"exempt", 0, "Invoice [] [{E 0 48.15 0.00}] 48.15 0.00"},
		{"outside-scope", 0, "Invoice [] [{O  33.15 0.00}] 33.15 0.00"},
		// A seat at a standard rate of 0, and zero-rated usage.
		{"no-rate", 0, "Invoice [] [{Z 0 45.15 0.00}] 45.15 0.00"},
	} {
		t.Run(string(c.account), func(t *testing.T) {
			v := Must(s.Store.Invoices(s.Ctx, c.account, billing.Paging{})).Items[c.month]
			file := Must(ubl.Invoice(locale.New(billing.English, "", nil), books, v, invoice.Parties{}))
			var d parsed
			s.OK(xml.Unmarshal(file, &d))
			if got := fmt.Sprint(d.XMLName.Local, " ", d.Preceding, " ", d.Taxes, " ", d.Total, " ", d.Payable); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			for _, line := range append(d.InvoiceLines, d.CreditLines...) {
				if got := line.calculatedNet(int(v.Currency.Places())); got != line.Net {
					t.Errorf("%+v comes to %s", line, got)
				}
			}
			golden := filepath.Join("testdata", string(c.account)+".xml")
			if *update {
				s.OK(os.WriteFile(golden, file, 0o600))
			}
			if diff := udiff.Unified(golden, "now", string(Must(os.ReadFile(golden))), string(file)); diff != "" {
				t.Error(diff)
			}
		})
	}
}
