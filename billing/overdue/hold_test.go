package overdue_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
)

// fate updates a resource's holds, and says what they are and lead to.
func fate(c overdue.Case, r *billing.Resource, when string) []any {
	c.Now = at(when)
	r.Holds = c.Holds(*r)
	release, cause := c.ReleaseAt(*r)
	return []any{r.Holds.Causes(), local(release) + " " + string(cause)}
}

func inDebt() billing.Standing { return billing.Standing{OverdueSince: at("04-01 03:00")} }

func reserved(state subscription.State, expiry string) subscription.Subscription {
	return subscription.Subscription{Plan: "reserved", Region: "beijing", State: state, ExpiresAt: at(expiry), LockedAt: at(expiry)}
}

func onReserved() *billing.Resource { return &billing.Resource{Plan: "reserved", Region: "beijing"} }

func TestEachProductHasItsOwnDeadlines(t *testing.T) {
	for _, c := range []struct{ book, before, suspended, want string }{
		{"maxcompute-cn", "04-02 02:59", "04-02 03:00", "[[overdue] 04-16 03:00 overdue]"},
		{"maxcompute", "04-16 02:59", "04-16 03:00", "[[overdue] never ]"},
		{"flink", "04-01 02:59", "04-01 03:00", "[[overdue] 04-16 03:00 overdue]"},
	} {
		debt, r := overdue.Case{Book: sample(c.book), Standing: inDebt()}, &billing.Resource{Plan: "payg"}
		same(t, c.book+" before", fate(debt, r, c.before), "[[] never ]")
		same(t, c.book+" on time", fate(debt, r, c.suspended), c.want)
		same(t, c.book+" later", fate(debt, r, "04-16 04:00"), c.want)
	}
}

func TestALateSuspensionIsNotBackdated(t *testing.T) {
	debt := overdue.Case{Book: china, Standing: inDebt()}
	same(t, "three weeks late", fate(debt, &billing.Resource{Plan: "payg"}, "04-23"), "[[overdue] 05-07 00:00 overdue]")
}

func TestDebtDoesNotCutAPaidTermShort(t *testing.T) {
	debt := overdue.Case{Book: china, Standing: inDebt(), Subscriptions: []subscription.Subscription{reserved(subscription.Active, "07-01")}}
	same(t, "inside the term", fate(debt, onReserved(), "04-03"), "[[overdue] 07-15 00:00 overdue]")
}

func TestDebtAndExpiryAreClearedSeparately(t *testing.T) {
	c := overdue.Case{Book: china, Standing: inDebt(), Subscriptions: []subscription.Subscription{reserved(subscription.Expired, "04-03")}}
	r := onReserved()
	same(t, "both", fate(c, r, "04-03"), "[[overdue expired] 04-17 00:00 expired]")
	r.Plan = "payg"
	same(t, "moved to pay-as-you-go", fate(c, r, "04-04"), "[[overdue] 04-17 00:00 overdue]")
	c.Standing = billing.Standing{}
	same(t, "paid", fate(c, r, "04-05"), "[[] never ]")
}

func TestAnotherSubscriptionInTheRegionCovers(t *testing.T) {
	c := overdue.Case{Book: china, Subscriptions: []subscription.Subscription{reserved(subscription.Expired, "04-01"), reserved(subscription.Active, "05-01")}}
	same(t, "covered", fate(c, onReserved(), "04-01"), "[[] never ]")
	c.Subscriptions[1].Region = "shanghai"
	same(t, "the other is elsewhere", fate(c, onReserved(), "04-01"), "[[expired] 04-15 00:00 expired]")
	same(t, "the expired subscription", local(c.ReleaseSubscriptionAt(c.Subscriptions[0])), "04-15 00:00")
	same(t, "the running one", local(c.ReleaseSubscriptionAt(c.Subscriptions[1])), "never")
}

func TestAnAdminCanHoldAndKeep(t *testing.T) {
	r := &billing.Resource{Plan: "payg", Holds: billing.Holds{Admin: at("03-01")}, KeepUntil: at("06-01")}
	same(t, "without debt", fate(overdue.Case{Book: china}, r, "04-03"), "[[admin] never ]")
	same(t, "with it", fate(overdue.Case{Book: china, Standing: inDebt()}, r, "04-03"), "[[overdue admin] 06-01 00:00 overdue]")
}
