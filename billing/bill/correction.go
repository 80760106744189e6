package bill

import (
	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/money"
)

// PriceCorrection validates an admin's correction of a period by an amount before tax, and returns its adjustment.
// Earlier is all of the period's bills so far, including the latest.
func PriceCorrection(b *book.Book, latest Bill, earlier []Summary, amount money.Amount, reason string) (Bill, error) {
	rounding := b.Rounding
	if s := latest.Statement; !s.Terms.Discount.IsZero() { // What was billed has the discount's places.
		rounding = s.TaxRule.Rounding(b)
	}
	if rounded, err := rounding.Round(amount.Number()); err != nil || rounded != amount || amount == 0 {
		return Bill{}, billing.Invalidf("amount",
			"must not be zero, and can have at most %d decimal places", rounding.Places)
	}
	billed := Add(earlier)
	if net := billed.Total - billed.Tax; net+amount < 0 {
		return Bill{}, billing.Refuse(billing.Because(billing.MoreThanBilled,
			"the period has been billed only %s before tax", net).About("amount", amount.String(), net.String()))
	}
	next, err := Correct(b, &latest, amount, reason)
	if err != nil {
		return Bill{}, billing.Invalidf("amount", "is too large: %v", err)
	}
	err = next.Reconcile(b, earlier)
	return next, err
}
