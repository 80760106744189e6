package accounting_test

import (
	"testing"

	"meterbook/billing"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func TestADatabaseThatIsUpgradedInMidMonthInvoicesEverythingOnce(t *testing.T) {
	t.Parallel()
	s := Format9Monthly(t)
	s.Verify()
	s.OK(s.Store.SetSeller(s.Ctx, billing.Seller{Name: "First"}))
	s.Advance("2026-06-02T00:00:00Z")

	all := invoicesOf(s, "acme")
	march, april := all[1], all[2]
	s.Want("March, as the release showed it", []any{march.IsStatement(), march.Net, march.Tax, march.Closing, len(march.Lines)},
		"[true 157.013 29.832 313.155 2]")
	s.Want("its seller", march.Parties.Seller.Name, "First")

	// The seat's refund was 22.451, at the rate that it was bought with. So 26.013 − 22.451 is at 19%, and 39.013 at 7%.
	s.Want("April's lines", soldOn(april), "refund refund team 1 seat = -22.45 at 19% reverses 2; "+
		"bill work 2001 unit (2001 at 0.013) = 26.01 at 19%; bill work 3001 unit (3001 at 0.013) = 39.01 at 7%")
	s.Want("its tax", april.Taxes, "[{7 standard false 39.01 2.73} {19 standard false 3.56 0.68}]")
	s.Want("how many, and its balances", []any{len(all), april.Opening, april.Total(), april.Closing}, "[3 313.155 45.98 267.175]")
	s.WantBalance("acme", "267.175")

	quiet := invoicesOf(s, "quiet")
	s.Want("a month that had no invoice", []any{len(quiet), quiet[0].Month().Month(), quiet[0].Total()}, "[1 March 1.3]")
}

func TestFormat9sHourlyBillsAreInvoicedAfterAnUpgrade(t *testing.T) {
	EachFormat9(t, func(t *testing.T, s *Shop) {
		before := invoicesOf(s, "hourly")
		s.Skip("2026-05-01T02:00:00Z")
		all := invoicesOf(s, "hourly")
		april := all[len(all)-1]
		s.Want("the old ones, and April", []any{len(before), before[0].Equal(all[0].Sums), len(all), april.IsStatement()}, "[1 true 2 false]")
		s.WantBalance("hourly", april.Closing.String())
	})
}
