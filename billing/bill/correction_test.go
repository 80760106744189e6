package bill_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/money"
)

// The period was billed 100, less 10, plus 18 of tax.
func TestACorrectionIsValidatedAndTaxed(t *testing.T) {
	first := issue(t, nil, calls{"app": 100})
	for _, c := range []struct {
		amount, total money.Amount
		refusal       billing.Code
	}{
		{10 * money.Unit, 12 * money.Unit, ""},
		{-90 * money.Unit, -108 * money.Unit, ""},
		{-91 * money.Unit, 0, billing.Refused},
		{0, 0, billing.Invalid},
		{money.Unit / 1000, 12 * money.Unit / 10000, ""}, // A discounted bill can have more places than cents.
		{money.Limit, 0, billing.Invalid},
	} {
		b, err := bill.PriceCorrection(starter, *first, []bill.Summary{first.Summary}, c.amount, "why")
		if billing.CodeOf(err) != c.refusal || b.Total != c.total {
			t.Errorf("%s: got %s, %v, want %s, %q", c.amount, b.Total, err, c.total, c.refusal)
		}
	}
}

func TestACorrectionWithoutADiscountHasTheBooksPlaces(t *testing.T) {
	if _, err := bill.PriceCorrection(starter, bill.Bill{}, nil, money.Unit/1000, "why"); billing.FieldOf(err) != "amount" {
		t.Errorf("a tenth of a cent: got %v", err)
	}
}
