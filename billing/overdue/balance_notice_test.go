package overdue_test

import (
	"fmt"
	"testing"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
)

func TestOnlyADebtThatIsBeingCollectedGetsAReminder(t *testing.T) {
	for _, c := range []struct {
		standing billing.Standing
		want     string
	}{
		{billing.Standing{}, "[not_overdue]"},
		{billing.Standing{OverdueSince: at("04-01"), PausedUntil: at("04-03")}, "[collections_paused]"},
		{billing.Standing{OverdueSince: at("04-01"), PausedUntil: at("04-02")}, "[]"},
	} {
		var codes []billing.ReasonCode
		for _, r := range billing.ReasonsOf(overdue.CheckDebtReminder(billing.Account{Standing: c.standing}, at("04-02"))) {
			codes = append(codes, r.Code)
		}
		same(t, fmt.Sprint(c.standing), codes, c.want)
	}
}

func TestAWarningNamesItsOwnThreshold(t *testing.T) {
	a := billing.Account{Threshold: 5 * money.Unit, Standing: billing.Standing{LowMark: 9 * money.Unit}}
	same(t, "the customer's", overdue.WarningFacts(notice.BalanceThreshold, a).Amount, "5")
	same(t, "the book's", overdue.WarningFacts(notice.LowBalance, a).Amount, "9")
}

func TestOnlyADebtOrItsReminderMovesDeadlines(t *testing.T) {
	for after, want := range map[billing.Standing]string{
		{WarnedLow: true, LowMark: 1}: "false",
		{OverdueSince: at("04-01")}:   "true",
		{RemindedAt: at("04-01")}:     "true",
	} {
		same(t, fmt.Sprint(after), overdue.MovesDeadlines(billing.Standing{}, after), want)
	}
}
