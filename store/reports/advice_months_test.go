package reports_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing/explore"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

// moves is like "pro saves 60, scale saves -5".
func moves(s *Shop) string {
	var all []string
	for _, m := range Must(s.Store.Advice(s.Ctx, "acme", "mail", explore.Quick)).Moves {
		all = append(all, fmt.Sprintf("%s saves %s", m.To.ID, m.Saving().Fixed(2)))
	}
	return strings.Join(all, ", ")
}

func TestAdviceTakesThirtyDaysAsOneBillingMonth(t *testing.T) {
	EachMail(t, Mail(), "04-16", "payg", func(_ *testing.T, s *Shop) {
		s.Skip(At("05-16 12:00"))
		SendMail(s, "app", "04-20", 30_000)
		SendMail(s, "app", "05-10", 30_000)
		// 60,000 cost 100 + 245. Pro is 20 and ten packages of 0.90, Scale is 90, and Free would stop at 3,000.
		s.Want("the moves", moves(s), "pro saves 316.00, scale saves 255.00")

		Must(s.Store.Publish(s.Ctx, Mail("price: 0.90", "price: 2"), time.Time{}))
		s.Skip(At("05-17 12:00"))
		s.Want("at today's prices", moves(s), "pro saves 305.00, scale saves 255.00")
	})
}

func TestAdviceOnTenDaysHasAThirdOfEachAllowanceAndQuota(t *testing.T) {
	EachMail(t, Mail(), "04-01", "payg", func(_ *testing.T, s *Shop) {
		s.Skip(At("04-11 12:00"))
		SendMail(s, "app", "04-02", 1000)
		s.Want("within the quota", moves(s), "free saves 0.00, pro saves -6.67, scale saves -30.00")
		SendMail(s, "app", "04-03", 1)
		s.Want("on course to pass it", moves(s), "pro saves -6.66, scale saves -29.99")
		SendMail(s, "app", "04-09", 18_999)
		// 20,000 cost 100 + 45. Pro includes 16,667, which leaves four packages.
		s.Want("beyond what Pro includes", moves(s), "pro saves 134.73, scale saves 115.00")
	})
}

func TestAdviceCountsTheSubscriptionThatWouldEnd(t *testing.T) {
	withCredit := Mail("payg: {charges: [metered]}", "payg: {charges: [metered], credit: {amount: 50}}")
	EachMail(t, withCredit, "04-01", "scale", func(_ *testing.T, s *Shop) {
		Renew(s, "acme")
		s.Skip(At("05-01 12:00"))
		SendMail(s, "app", "04-20", 11_000)
		s.Want("the moves", moves(s), "pro saves 70.00, payg saves 40.00") // 90 less 20; 90 less (100 − 50).
	})
}

func TestCoverageBeginsWithWhatItsBillingMonthHadUsed(t *testing.T) {
	EachMail(t, Mail(), "04-16", "pro", func(_ *testing.T, s *Shop) {
		Renew(s, "acme")
		s.Skip(At("05-21 12:00"))
		SendMail(s, "app", "04-17", 60_000)
		SendMail(s, "app", "05-10", 10_000)
		SendMail(s, "app", "05-18", 2000)
		c := Must(s.Store.SubscriptionCoverage(s.Ctx, "acme", explore.Quick))
		_, worth := c.Sum("", c.Span)
		// On 10 May Pro billed 9 against 50. On 18 May, in a new month, nothing against 10.
		s.Want("the coverage", []any{c.Rival.ID, Local(c.Span.Start), len(c.Periods), Local(c.Periods[0].Period.Start), worth},
			"[payg 04-21 00:00 30 05-20 00:00 51]")
	})
}

func TestCoverageHasNoRivalWhoseQuotaItPasses(t *testing.T) {
	EachMail(t, Mail("  payg: {charges: [metered]}\n", ""), "04-01", "pro", func(_ *testing.T, s *Shop) {
		s.Skip(At("04-03 12:00"))
		for _, want := range []string{"true", "false"} {
			SendMail(s, "app", "04-01", 3000)
			s.Want("a rival", Must(s.Store.SubscriptionCoverage(s.Ctx, "acme", explore.Quick)).Rival != nil, want)
		}
	})
}
