package webhook_test

import (
	"encoding/json"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/calendar"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	"meterbook/billing/webhook"
)

type edit func(*billing.Resource)

func project(edits ...edit) billing.Resource {
	r := billing.Resource{ID: "p1", Account: "acme", Product: "api", Plan: "payg"}
	for _, apply := range edits {
		apply(&r)
	}
	return r
}

func inDebt(r *billing.Resource)   { r.Holds.Debt = noon }
func expired(r *billing.Resource)  { r.Holds.Expiry = noon }
func released(r *billing.Resource) { r.ReleasedAt = noon }
func onTeam(r *billing.Resource)   { r.Plan = "team" }
func named(r *billing.Resource)    { r.Name = "Shop" }

func jobs(count string) edit {
	return func(r *billing.Resource) { r.Attributes = billing.Data{"jobs": {Text: count, IsJSON: true}} }
}

func TestWhichChangeOfAResourceSendsWhichMessage(t *testing.T) {
	dated := func(r *billing.Resource) { r.Release.At = noon }
	for name, c := range map[string]struct {
		before, after billing.Resource
		want          webhook.Type // Empty for no message.
	}{
		"created":                   {billing.Resource{}, project(), webhook.ResourceCreated},
		"another plan":              {project(), project(onTeam), webhook.ResourceChanged},
		"other attributes":          {project(jobs("1")), project(jobs("2")), webhook.ResourceChanged},
		"suspended":                 {project(), project(inDebt), webhook.ResourceSuspended},
		"a second cause":            {project(inDebt), project(inDebt, expired), webhook.ResourceChanged},
		"one of two causes cleared": {project(inDebt, expired), project(expired), webhook.ResourceChanged},
		"resumed":                   {project(inDebt), project(), webhook.ResourceResumed},
		"resumed by a plan change":  {project(expired), project(onTeam), webhook.ResourceResumed},
		"released":                  {project(), project(released), webhook.ResourceReleased},
		"released while suspended":  {project(inDebt), project(inDebt, released), webhook.ResourceReleased},
		"the same attributes again": {project(jobs("1")), project(jobs("1")), ""},
		"a date for its release":    {project(inDebt), project(inDebt, dated), ""},
	} {
		got, _, send := webhook.OfResource(c.before, c.after)
		if send != (c.want != "") || send && got != c.want {
			t.Errorf("%s: got %s, %t; want %q", name, got, send, c.want)
		}
	}
}

func TestPayloadsHaveTheDocumentedFields(t *testing.T) {
	resource := func(edits ...edit) webhook.Resource {
		_, payload, _ := webhook.OfResource(billing.Resource{}, project(edits...))
		return payload
	}
	midnight := time.Date(2026, 4, 1, 0, 0, 0, 0, time.FixedZone("", 8*60*60))
	for name, c := range map[string]struct {
		payload any
		want    string
	}{
		"an active resource has an empty list of causes": {
			resource(),
			`{"id":"p1","account":"acme","product":"api","plan":"payg","region":"","state":"active",` +
				`"causes":[],"attributes":{}}`,
		},
		"a suspended resource": {
			resource(inDebt, expired, jobs("7"), named),
			`{"id":"p1","account":"acme","product":"api","plan":"payg","region":"","state":"suspended",` +
				`"causes":["overdue","expired"],"attributes":{"jobs":7},"name":"Shop"}`,
		},
		"a subscription, with its expiry in UTC": {
			webhook.OfSubscription(subscription.Subscription{
				ID: "s1", Account: "acme", Product: "api", Plan: "team", Region: "eu", Units: 3,
				State: subscription.Active, ExpiresAt: midnight, Renewal: subscription.Auto,
			}),
			`{"id":"s1","account":"acme","product":"api","plan":"team","region":"eu","state":"active",` +
				`"units":3,"expires_at":"2026-03-31T16:00:00Z","renewal":"auto"}`,
		},
		"an adjustment, with its total as text": {
			webhook.OfBill(bill.Summary{
				ID: 412, Account: "acme", Product: "api", Revision: 1, Total: -money.Unit / 4,
				Period: calendar.Period{Start: midnight, End: midnight.Add(time.Hour)},
			}, "USD"),
			`{"id":"B-000412","account":"acme","product":"api","kind":"adjustment",` +
				`"period_start":"2026-03-31T16:00:00Z","period_end":"2026-03-31T17:00:00Z",` +
				`"total":"-0.25","currency":"USD"}`,
		},
		"a balance": {
			webhook.Balance{Account: "acme", Balance: -3 * money.Unit, Currency: "USD", Notice: notice.Overdue},
			`{"account":"acme","balance":"-3","currency":"USD","notice":"overdue"}`,
		},
	} {
		if got, err := json.Marshal(c.payload); err != nil || string(got) != c.want {
			t.Errorf("%s:\n got %s, %v\nwant %s", name, got, err, c.want)
		}
	}
}
