package overdue_test

import (
	"testing"

	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
)

// The book reminds at 08:00, seven, three and one day before the expiry.
func TestTheStepsThatAreDueAroundAnExpiry(t *testing.T) {
	manual, auto := tenUnits("s", subscription.Manual, "04-20"), tenUnits("s", subscription.Auto, "04-20")
	for _, c := range []struct {
		name string
		sub  subscription.Subscription
		now  string
		want string
	}{
		{"nothing yet", manual, "04-13 07:59", "[]"},
		{"a reminder", manual, "04-13 08:00", "[active:expiry_reminder]"},
		{"reminded already", handledUntil(manual, "04-13 08:00"), "04-16", "[]"},
		{"three missed reminders are one", manual, "04-19 09:00", "[active:expiry_reminder]"},
		{"not renewing", tenUnits("s", subscription.None, "04-20"), "04-17 08:00", "[active:expiry_confirmation]"},
		{"the expiry", handledUntil(manual, "04-19 08:00"), "04-20 12:00", "[expired:expired]"},
		{"the expiry replaces missed reminders", manual, "04-21", "[active: expired:expired]"},
		{"an attempt waits for the card", auto, "04-21", "[]"},
		{"the last attempt has failed", handledUntil(auto, "04-20 12:00"), "04-21", "[expired:expired]"},
	} {
		p := policy(version{days: 10})
		var got []string
		for _, step := range p.DueExpirySteps(c.sub, at(c.now)) {
			got = append(got, string(step.After.State)+":"+string(step.Notice))
			same(t, c.name+": still due", p.IsRenewalStepDue(step.After, at(c.now)), "false")
		}
		same(t, c.name, got, c.want)
	}
}

func TestABookCanRemindAfterTheExpiry(t *testing.T) {
	p := policy(version{days: 10})
	p[0].Renewal.Reminders = []int{2}
	s := tenUnits("s", subscription.Manual, "04-20").Expire(at("04-20 12:00"))
	steps := p.DueExpirySteps(s, at("04-22 08:00"))
	if len(steps) != 1 || steps[0].Notice != notice.Expired {
		t.Errorf("got %+v, want one notice of the expiry", steps)
	}
}

func TestAManualReminderFollowsTheState(t *testing.T) {
	for state, want := range map[subscription.State]notice.Kind{
		subscription.Active: notice.ExpiryReminder, subscription.Expired: notice.Expired, subscription.Released: "",
	} {
		kind, err := overdue.ManualReminder(reserved(state, "04-20"))
		if kind != want || (err != nil) != (want == "") {
			t.Errorf("%s: got %q, %v, want %q", state, kind, err, want)
		}
	}
}
