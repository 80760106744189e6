package rating_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/money"
	"meterbook/billing/rating"
)

func TestAWideCreditLeavesANarrowOneItsCharge(t *testing.T) {
	calls, storage := &book.Charge{ID: "calls"}, &book.Charge{ID: "storage"}
	credits := []rating.MonthlyCredit{{Amount: 10, Charges: []*book.Charge{calls, storage}}, {Amount: 10, Charges: []*book.Charge{calls}}}
	if taken, _ := rating.TakeCredit(credits, map[billing.ChargeID]money.Amount{"calls": 10, "storage": 10}); taken != 20 {
		t.Errorf("two credits of 10 took %d", taken)
	}
}
