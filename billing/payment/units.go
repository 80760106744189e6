package payment

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/money"
)

// maxUnits is the eight digits that Stripe takes for every card.
const maxUnits = 99_999_999

// Stripe counts in hundredths but for these, which is not always what ISO 4217 says.
var (
	inWholes      = []money.Currency{"BIF", "CLP", "DJF", "GNF", "JPY", "KMF", "KRW", "MGA", "PYG", "RWF", "VND", "VUV", "XAF", "XOF", "XPF"}
	inThousandths = []money.Currency{"BHD", "JOD", "KWD", "OMR", "TND"}
	// These are counted in hundredths, but charged in wholes.
	paddedWholes = []money.Currency{"ISK", "UGX"}
)

const cent = money.Unit / 100

// unit is what Stripe writes as 1.
func unit(c money.Currency) money.Amount {
	switch {
	case slices.Contains(inWholes, c):
		return money.Unit
	case slices.Contains(inThousandths, c):
		return money.Unit / 1000
	}
	return cent
}

// step divides every amount that Stripe moves.
func step(c money.Currency) money.Amount {
	if slices.Contains(paddedWholes, c) {
		return money.Unit
	}
	return max(unit(c), cent)
}

// Units writes a payable amount as Stripe does.
func Units(a money.Amount, c money.Currency) int64 { return int64(a / unit(c)) }

// FromUnits reads one of Stripe's amounts. An absurd one is held at the limit, and so matches no payment.
func FromUnits(n int64, c money.Currency) money.Amount {
	return money.Amount(min(max(n, 0), int64(money.Limit/unit(c)))) * unit(c)
}

// Range is the amounts that can be charged in a currency.
type Range struct {
	Least, Most, Step money.Amount
}

// Cover returns the smallest charge that meets a need. It may be over Most.
func (r Range) Cover(need money.Amount) money.Amount {
	return (max(need, r.Least) + r.Step - 1) / r.Step * r.Step
}

// Check refuses an amount that Stripe would not move.
func (r Range) Check(field string, a money.Amount) error {
	switch {
	case a < r.Least || a > r.Most:
		return billing.Invalidf(field, "must be from %s to %s", r.Least, r.Most)
	case a%r.Step != 0:
		return billing.Invalidf(field, "must be a multiple of %s", r.Step)
	}
	return nil
}

// RefundRange is what can be refunded of a payment.
func (p Payment) RefundRange() Range {
	return Range{Least: step(p.Currency), Most: p.Refundable(), Step: step(p.Currency)}
}

// leastCents has Stripe's minimums for the currencies that it settles in.
var leastCents = map[money.Currency]money.Amount{
	"AED": 200, "AUD": 50, "BRL": 50, "CAD": 50, "CHF": 50, "CZK": 1500, "DKK": 250, "EUR": 50, "GBP": 30, "HKD": 400, "HUF": 17500, "INR": 50,
	"JPY": 5000, "MXN": 1000, "MYR": 200, "NOK": 300, "NZD": 50, "PLN": 200, "RON": 200, "SEK": 300, "SGD": 50, "THB": 1000, "USD": 50,
}

// otherLeast is for any other currency, whose real minimum moves with the exchange rate.
const otherLeast = 5 * money.Unit
