package overdue_test

import (
	"errors"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
)

// tenUnits is a month of 10 units at 150 each, which ends at noon on a day.
func tenUnits(id billing.SubscriptionID, mode subscription.Mode, day string) subscription.Subscription {
	s := reserved(subscription.Active, day+" 12:00")
	s.ID, s.Product, s.Units, s.Renewal, s.RenewalMonths = id, china.Product, 10, mode, 1
	s.Paid.Anchor = s.ExpiresAt
	return s
}

func handledUntil(s subscription.Subscription, when string) subscription.Subscription {
	s.Handled = at(when)
	return s
}

// The book makes an attempt at 08:00 on each of the last nine days.
func TestTheAttemptThatFellDueFirstGoesFirst(t *testing.T) {
	books := catalog.New(policy(version{days: 10}))
	early, late := tenUnits("early", subscription.Auto, "04-20"), tenUnits("late", subscription.Auto, "04-22")
	type subs = []subscription.Subscription
	for _, c := range []struct {
		name, now string
		subs      subs
		skip      billing.SubscriptionID
		want      string
	}{
		{"too soon", "04-11 07:59", subs{early}, "", "[-1 never]"},
		{"on time", "04-11 08:00", subs{early}, "", "[0 04-11 08:00]"},
		{"due longest", "04-15", subs{late, early}, "", "[1 04-11 08:00]"},
		{"due together", "04-15", subs{late, handledUntil(early, "04-12 08:00")}, "", "[1 04-13 08:00]"},
		{"one waits for the card", "04-15", subs{late, early}, "early", "[0 04-13 08:00]"},
		{"renewed by hand", "04-15", subs{tenUnits("s", subscription.Manual, "04-20")}, "", "[-1 never]"},
	} {
		i, dueAt := overdue.FirstDueAttempt(books, c.subs, map[billing.SubscriptionID]bool{c.skip: true}, at(c.now))
		same(t, c.name, []any{i, local(dueAt)}, c.want)
	}
}

func TestAttemptsBeginWithTheFirstOfTheTerm(t *testing.T) {
	p, s := policy(version{days: 10}), tenUnits("s", subscription.Auto, "04-20")
	same(t, "before", p.AttemptsHaveBegun(s, at("04-11 07:59")), "false")
	same(t, "after one failed", p.AttemptsHaveBegun(handledUntil(s, "04-11 08:00"), at("04-11 09:00")), "true")
	same(t, "renewed by hand", p.AttemptsHaveBegun(tenUnits("s", subscription.Manual, "04-20"), at("04-19")), "false")
}

func TestALateAttemptIsPricedAsWhenItFellDue(t *testing.T) {
	doubled := must(book.Load([]byte(strings.Replace(china.Source, "monthly: 150", "monthly: 300", 1))))
	books := catalog.New([]*catalog.Edition{{Book: china, Version: 1},
		{Book: doubled, Version: 2, EffectiveAt: at("04-14")}})
	for _, c := range []struct {
		name, dueAt string
		state       subscription.State
		cash        money.Amount
		discount    int64
		want        string // Version, amount, new expiry, shortfall, and whether it can be paid.
	}{
		{"before the rise", "04-13", subscription.Active, 1500, 0, "[1 1500 05-20 12:00 0 true]"},
		{"after the rise", "04-14", subscription.Active, 1500, 0, "[2 3000 05-20 12:00 1500 false]"},
		{"with a discount", "04-13", subscription.Active, 1000, 10, "[1 1350 05-20 12:00 350 false]"},
		{"expired, so from now", "04-21", subscription.Expired, 3000, 0, "[2 3000 05-25 00:00 0 true]"},
	} {
		s := tenUnits("s", subscription.Auto, "04-20")
		s.State = c.state
		rates := billing.AccountRates{Discount: exact.Int(c.discount)}
		a := overdue.PriceAttempt(books, s, rates, nil, &wallet.Wallet{Cash: c.cash * money.Unit}, at(c.dueAt), at("04-25"))
		same(t, c.name, []any{a.Order.Version, a.Order.Amount, local(a.After.ExpiresAt), a.Shortfall(), a.CanBePaid()},
			c.want)
		same(t, c.name+": placed", []any{local(a.Order.At), a.Order.Working.Automatic}, "[04-25 00:00 true]")
	}
}

func TestMoneyDoesNotHelpARefusedAttempt(t *testing.T) {
	a := overdue.Attempt{Quote: subscription.Quote{Short: 1}, Refusal: errors.New("too long")}
	same(t, "shortfall", []any{a.Shortfall(), a.CanBePaid()}, "[0 false]")

	s := handledUntil(tenUnits("s", subscription.Auto, "04-20"), "04-11 08:00")
	facts := policy(version{days: 10}).FailureFacts(s, a, billing.Standing{})
	same(t, "notice", []any{facts.Detail, local(facts.Date), local(facts.Deadline)}, "[too long 04-20 12:00 04-12 08:00]")
}
