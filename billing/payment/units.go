package payment

import (
	"slices"

	"meterbook/billing"
	"meterbook/billing/money"
)

// maxUnits is the largest amount that Stripe accepts for every card: eight digits of the minor unit.
const maxUnits = 99_999_999

// Stripe counts amounts in hundredths, except in these currencies. Its lists differ from ISO 4217.
var (
	zeroDecimal = []money.Currency{
		"BIF", "CLP", "DJF", "GNF", "JPY", "KMF", "KRW", "MGA", "PYG", "RWF", "VND", "VUV", "XAF", "XOF", "XPF",
	}
	threeDecimal = []money.Currency{"BHD", "JOD", "KWD", "OMR", "TND"}
	// These are counted in hundredths, but can only be charged in whole units.
	wholeUnitsOnly = []money.Currency{"ISK", "UGX"}
)

const cent = money.Unit / 100

// minorUnit is the amount that Stripe writes as 1 in a currency.
func minorUnit(c money.Currency) money.Amount {
	switch {
	case slices.Contains(zeroDecimal, c):
		return money.Unit
	case slices.Contains(threeDecimal, c):
		return money.Unit / 1000
	}
	return cent
}

// step is the amount that every charge and refund in a currency must be a multiple of.
func step(c money.Currency) money.Amount {
	if slices.Contains(wholeUnitsOnly, c) {
		return money.Unit
	}
	return max(minorUnit(c), cent)
}

// Units converts a chargeable amount to Stripe's minor units.
func Units(a money.Amount, c money.Currency) int64 { return int64(a / minorUnit(c)) }

// FromUnits converts Stripe's minor units to an amount. An absurd value is clamped, and so matches no payment.
func FromUnits(n int64, c money.Currency) money.Amount {
	return money.Amount(min(max(n, 0), int64(money.Limit/minorUnit(c)))) * minorUnit(c)
}

// Range is the amounts that can be charged in a currency.
type Range struct {
	Least, Most, Step money.Amount
}

// RoundUp returns the smallest chargeable amount that is at least need. The result may exceed Most.
func (r Range) RoundUp(need money.Amount) money.Amount {
	return (max(need, r.Least) + r.Step - 1) / r.Step * r.Step
}

// Check refuses an amount that is outside the range, or is not a multiple of its step.
func (r Range) Check(field string, a money.Amount) error {
	switch {
	case a < r.Least || a > r.Most:
		return billing.Invalidf(field, "must be from %s to %s", r.Least, r.Most)
	case a%r.Step != 0:
		return billing.Invalidf(field, "must be a multiple of %s", r.Step)
	}
	return nil
}

// RefundRange returns the amounts that can be refunded of the payment.
func (p Payment) RefundRange() Range {
	return Range{Least: step(p.Currency), Most: p.Refundable(), Step: step(p.Currency)}
}

// minimumCents has Stripe's minimum charge, in hundredths, for the currencies that it settles in.
var minimumCents = map[money.Currency]money.Amount{
	"AED": 200, "AUD": 50, "BRL": 50, "CAD": 50, "CHF": 50, "CZK": 1500,
	"DKK": 250, "EUR": 50, "GBP": 30, "HKD": 400, "HUF": 17500, "INR": 50,
	"JPY": 5000, "MXN": 1000, "MYR": 200, "NOK": 300, "NZD": 50, "PLN": 200,
	"RON": 200, "SEK": 300, "SGD": 50, "THB": 1000, "USD": 50,
}

// defaultMinimum is the minimum charge in any other currency, where Stripe's own moves with the exchange rate.
const defaultMinimum = 5 * money.Unit
