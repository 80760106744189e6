package overdue_test

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/catalog"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
)

// dunning has one resource on a plan, under a book that waits ten days for everything.
func dunning(plan billing.PlanID, standing billing.Standing, subs ...subscription.Subscription) overdue.Dunning {
	for i := range subs {
		subs[i].ID, subs[i].Product = billing.SubscriptionID(fmt.Sprint("s", i+1)), china.Product
	}
	return overdue.Dunning{
		Catalog: catalog.New(policy(version{days: 10})), Account: billing.Account{Standing: standing}, Subscriptions: subs,
		Resources: []billing.Resource{{ID: "r", Product: china.Product, Plan: plan, Region: "beijing"}},
	}
}

// play decides at a time and at each step after it, and lists the notices with their deadlines.
func play(d overdue.Dunning, from string) string {
	var said []string
	for d.Now = at(from); !d.Now.IsZero(); d.Now = d.NextStep() {
		d.Account.Standing = overdue.Restart(d.Account.Standing, d.Now)
		decision := d.Decide()
		for _, n := range decision.Notices {
			n.SetID(1)
			said = append(said, fmt.Sprint(local(d.Now), " ", n.Kind, n.Facts.Resources, " ", local(n.Facts.Deadline)))
		}
		d = decision.Dunning
		if len(d.Resources) > 0 && d.Resources[0].State() == billing.Released {
			d.Resources = nil
		}
	}
	return strings.NewReplacer(" 00:00", "", " never", "").Replace(strings.Join(said, ", "))
}

func TestDunningFromStartToEnd(t *testing.T) {
	owing := billing.Standing{OverdueSince: at("04-01")}
	paused := billing.Standing{OverdueSince: at("04-01"), PausedUntil: at("05-01")}
	held := dunning("payg", paused)
	held.Resources[0].Holds.Debt = at("04-11")
	for _, c := range []struct {
		name    string
		dunning overdue.Dunning
		from    string
		want    string
	}{
		{"debt", dunning("payg", owing), "04-01",
			"04-11 suspended[r] 04-21, 04-20 release_warning[r] 04-21, 04-21 released[r]"},
		{"debt in a pause", dunning("payg", paused), "04-01",
			"05-11 suspended[r] 05-21, 05-20 release_warning[r] 05-21, 05-21 released[r]"},
		{"suspended before the pause", held, "04-12",
			"05-01 suspended[r] 05-11, 05-10 release_warning[r] 05-11, 05-11 released[r]"},
		{"expiry", dunning("reserved", billing.Standing{}, reserved(subscription.Expired, "04-01")), "04-01",
			"04-01 suspended[r] 04-11, 04-10 release_warning[r] 04-11, 04-11 released[r]"},
		{"expiry in a pause", dunning("reserved", billing.Standing{PausedUntil: at("05-01")}, reserved(subscription.Expired, "04-01")), "04-01",
			"05-01 expired[] 05-02, 05-02 suspended[r] 05-12, 05-11 release_warning[r] 05-12, 05-12 released[r]"},
		{"another subscription covers", dunning("reserved", billing.Standing{},
			reserved(subscription.Expired, "04-01"), reserved(subscription.Active, "12-01")), "04-01", "04-11 released[]"},
	} {
		same(t, c.name, play(c.dunning, c.from), c.want)
	}
}

func TestAnExpiryThreatensOnlyWhatWillStop(t *testing.T) {
	ending, none := reserved(subscription.Active, "05-01"), billing.Standing{}
	for _, c := range []struct {
		name     string
		dunning  overdue.Dunning
		noImpact bool
	}{
		{"its resource depends on it", dunning("reserved", none, ending), false},
		{"another runs longer", dunning("reserved", none, ending, reserved(subscription.Active, "06-01")), true},
		{"another ends with it", dunning("reserved", none, ending, ending), false},
		{"no resource is on its plan", dunning("payg", none, ending), true},
		{"it ends in a pause", dunning("reserved", billing.Standing{PausedUntil: at("05-02")}, ending), true},
		{"it ends after a pause", dunning("reserved", billing.Standing{PausedUntil: at("04-30")}, ending), false},
	} {
		c.dunning.Now = at("04-28")
		same(t, c.name, c.dunning.ExpiryFacts(c.dunning.Subscriptions[0]).NoImpact, fmt.Sprint(c.noImpact))
	}
}
