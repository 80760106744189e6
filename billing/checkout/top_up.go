package checkout

import (
	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/payment"
)

// TopUpToResume is the top-up that is suggested to an account that has run out of funds: what it lacks, and as much
// again as a first top-up. Paying only its debt would leave it stopped.
func TopUpToResume(a billing.Account, cards payment.Range) money.Amount {
	return cards.RoundUp(max(-a.Available(), a.Owed(), 0) + suggestedTopUps*cards.Least)
}
