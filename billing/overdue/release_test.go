package overdue_test

import (
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
)

func TestAReleaseWaitsForItsWarning(t *testing.T) {
	due := at("04-16")
	unwarned, warned := billing.Deadline{At: due}, billing.Deadline{At: due, Warning: 1}
	stalled := billing.Deadline{At: at("04-16 09:00"), Warning: 1}
	failed := notice.Reach{IssuedAt: at("04-15"), Deliveries: 2}
	sent := func(when string) notice.Reach {
		return notice.Reach{IssuedAt: at("04-15"), Deliveries: 2, SentAt: at(when)}
	}
	for _, c := range []struct {
		name      string
		deadline  billing.Deadline
		wanted    time.Time
		reach     notice.Reach
		now, want string // The step, the release and the next step's time.
	}{
		{"early", billing.Deadline{}, due, notice.Reach{}, "04-14 23:59", "[wait 04-16 00:00 04-15 00:00]"},
		{"warned but early", warned, due, sent("04-15"), "04-15 23:59", "[wait 04-16 00:00 04-16 00:00]"},
		{"on time", warned, due, sent("04-15 00:01"), "04-16", "[release 04-16 00:00 04-16 00:00]"},
		{"no channel is set up", warned, due, notice.Reach{}, "04-16", "[release 04-16 00:00 04-16 00:00]"},
		{"it reached nobody", warned, due, failed, "04-16", "[stall 04-16 01:00 04-16 01:00]"},
		{"it got through late", stalled, due, sent("04-16 08:30"), "04-16 09:00", "[wait 04-17 08:30 04-17 08:30]"},
		{"paid", warned, time.Time{}, sent("04-15"), "04-16", "[wait never never]"},
		{"put off", warned, at("05-01"), sent("04-15"), "04-16", "[wait 05-01 00:00 04-30 00:00]"},
	} {
		d, step := overdue.Advance(c.deadline, c.wanted, c.reach, at(c.now))
		same(t, c.name, []any{step, local(d.At), local(overdue.NextStep(d))}, c.want)
	}
	for _, c := range []struct {
		name      string
		deadline  billing.Deadline
		now, want string
	}{
		{"a day before", unwarned, "04-15", "[warn 04-16 00:00]"},
		{"downtime before the warning", unwarned, "05-07", "[warn 05-08 00:00]"},
		{"downtime after the warning", warned, "05-07", "[warn 05-08 00:00]"},
	} {
		d, step := overdue.Advance(c.deadline, due, notice.Reach{}, at(c.now))
		same(t, c.name, []any{step, local(d.At)}, c.want)
	}
}
