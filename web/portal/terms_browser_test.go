package portal_test

import (
	"testing"

	"meterbook/billing"
)

func TestTheBuyFormFollowsTheChosenPlan(t *testing.T) {
	t.Parallel()
	site := saasSite(t)
	b := site.Browser()
	b.SignIn(site.Admit("acme", billing.Owner))
	b.Open("/buy")
	b.Sees("Free trial of 14 days", "Pay $20.00")
	b.Click("Team")
	b.Sees("From 1 to 50", "Pay $12.00")
	b.Type("units", "5")
	b.Sees("Pay $60.00")
	b.Click("12 months")
	b.Sees("5 seats × $120.00 for 12 months", "Pay $600.00")
	b.Click("Scale")
	b.Sees("$1,080.00", "pay $80.00 by transfer")
}
