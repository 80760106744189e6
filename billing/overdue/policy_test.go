package overdue_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
)

// version is one that waits some days for a suspension and for each release; a negative number is never.
type version struct {
	published, effective string
	days                 int
}

func policy(versions ...version) overdue.Policy {
	var p overdue.Policy
	for i, v := range versions {
		b, wait := *china, book.Wait{Length: time.Duration(v.days) * 24 * time.Hour, Set: v.days >= 0}
		b.Overdue.SuspendAfter, b.Overdue.ReleaseAfter, b.Renewal.ReleaseAfter = wait, wait, wait
		e := &catalog.Edition{Book: &b, Version: billing.Version(i + 1)}
		if i > 0 {
			e.PublishedAt, e.EffectiveAt = at(v.published), at(v.effective)
		}
		p = append(p, e)
	}
	return p
}

func TestAWaitFromThe2ndOfAprilUnderChangingVersions(t *testing.T) {
	for _, c := range []struct {
		name     string
		versions []version
		want     string
	}{
		{"one version", []version{{days: 30}}, "05-02"},
		{"shortened while it runs", []version{{days: 30}, {"04-05", "04-10", 3}}, "05-02"},
		{"shortened by a version that was known", []version{{days: 30}, {"03-01", "04-10", 3}}, "05-02"},
		{"shortened before it began", []version{{days: 30}, {"03-01", "04-01", 3}}, "04-05"},
		{"lengthened before its end", []version{{days: 3}, {"03-01", "04-04", 30}}, "05-02"},
		{"lengthened after its end", []version{{days: 3}, {"03-01", "04-06", 30}}, "04-05"},
		{"lengthened, then shortened", []version{{days: 3}, {"04-03", "04-04", 30}, {"04-08", "04-10", 3}}, "05-02"},
		{"a longer one is withdrawn once announced", []version{{days: 9}, {"03-01", "04-08", 30}, {"04-03", "04-05", 3}}, "05-02"},
		{"a longer one was withdrawn beforehand", []version{{days: 9}, {"03-01", "04-08", 30}, {"03-02", "04-05", 3}}, "04-11"},
		{"removed", []version{{days: 30}, {"04-05", "04-10", -1}}, "never"},
		{"introduced", []version{{days: -1}, {"04-05", "04-10", 3}}, "04-13"},
		{"removed and brought back", []version{{days: 30}, {"04-05", "04-10", -1}, {"04-11", "04-12", 1}}, "05-02"},
	} {
		p, start := policy(c.versions...), at("04-02")
		day := func(t time.Time) string { return strings.TrimSuffix(local(t), " 00:00") }
		same(t, c.name+": suspension", day(p.SuspendAt(billing.Standing{OverdueSince: start})), c.want)
		k := overdue.Case{Book: china, Policy: p, Now: start}
		for _, holds := range []billing.Holds{{Debt: start}, {Expiry: start}} {
			release, _ := k.ReleaseAt(billing.Resource{Holds: holds})
			same(t, fmt.Sprint(c.name, ": release for ", holds.Causes()), day(release), c.want)
		}
		same(t, c.name+": subscription", day(k.ReleaseSubscriptionAt(reserved(subscription.Expired, "04-02"))), c.want)
	}
}

func TestARestartRunsAWaitAgainButNeverShortensIt(t *testing.T) {
	s := billing.Standing{OverdueSince: at("04-02"), RestartedAt: at("04-12")}
	same(t, "in full", local(policy(version{days: 30}).SuspendAt(s)), "05-12 00:00")
	same(t, "under a shorter policy", local(policy(version{days: 30}, version{"04-05", "04-10", 3}).SuspendAt(s)), "05-02 00:00")
}

func TestEachVersionSchedulesTheAttemptsInItsOwnSpan(t *testing.T) {
	p := policy(version{}, version{"04-01", "04-25", 0})
	p[0].Renewal.Attempts, p[1].Renewal.Attempts = []int{-9, -3}, []int{-7, -2}
	s := subscription.Subscription{State: subscription.Active, Renewal: subscription.Auto, ExpiresAt: at("05-01"), Handled: at("04-01")}
	var steps []string
	for s.Handled = p.NextRenewalStep(s); !s.Handled.IsZero(); s.Handled = p.NextRenewalStep(s) {
		steps = append(steps, local(s.Handled))
	}
	same(t, "attempts", steps, "[04-22 08:00 04-29 08:00 05-01 00:00]")
}

func TestNoAttemptIsPromisedAfterTheRelease(t *testing.T) {
	for days, want := range map[int]string{7: "never", 20: "05-15 08:00", -1: "05-15 08:00"} {
		p := policy(version{days: days})
		p[0].Renewal.Attempts = []int{14}
		s := subscription.Subscription{State: subscription.Active, Renewal: subscription.Auto, ExpiresAt: at("05-01"), Handled: at("05-01")}
		same(t, fmt.Sprint("released after ", days), local(p.NextAttempt(s, billing.Standing{})), want)
	}
}
