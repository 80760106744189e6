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
	b.Choose("plan", "team")
	b.Sees("Each is 1 seat", "Pay $12.00")
	b.Type("units", "5")
	b.Choose("months", "12")
	b.Sees("5 seats × $120.00 for 12 months", "Pay $600.00")
	b.Choose("plan", "scale")
	b.Sees("$1,080.00", "$80.00 short")
}
