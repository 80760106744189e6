package api

import (
	"testing"
)

const mailBook = `product: mail
name: Mail
currency: USD
timezone: Asia/Shanghai
cycle: day
events: {sent: {n: number}}
meters: {emails: {event: sent, aggregate: sum, value: n}}
charges:
  emails: {quantity: emails, scope: account, accumulate: true, package: 1000, price: 0.90}
  bulk: {quantity: emails, price: 0.0001}
plans:
  free: {default: true}
  pro: {charges: [emails], included: {emails: 50000}, prepaid: {monthly: 20, terms: {12: 200}, maximum: 1, trial: 14d}}
  scale: {charges: [emails], included: {emails: 100000}, prepaid: {monthly: 90, maximum: 1}}
  team: {prepaid: {unit: seat, monthly: 12}}
  deal: {private: true, charges: [bulk]}
renewal: {months: [1, 12], prorate: term, fall_back: free}
`

func (s *site) withMail() *site {
	s.do(call{"POST /books", mailBook, 200, has{"plans.4.private": "true", "plans.0.private": "false"}})
	s.Customer("acme", "USD", "500")
	s.Resource("app", "acme", "mail", "")
	return s
}

func buyMail(id, fields string) string {
	return `{"id":"` + id + `","account":"acme","product":"mail",` + fields + `}`
}

func TestATrialWithAScheduledChange(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.withMail().run(
			call{"POST /subscriptions", buyMail("s", `"plan":"team","months":1`), 422, has{"detail": "~units is missing"}},
			call{"POST /subscriptions", buyMail("s", `"plan":"pro"`), 422, has{"detail": "~months is missing"}},
			call{"POST /subscriptions", buyMail("s", `"plan":"pro","months":1,"resources":["none"]`), 422, has{"detail": "~none"}},
			call{"POST /subscriptions", buyMail("s", `"plan":"pro","trial":true,"resources":["app"]`), 200, has{
				"kind": `"purchase"`, "amount": `"0"`, "units": "1", "working.trial": "true", "expires_at": `"2026-04-15T00:00:00+08:00"`,
			}},
			call{"POST /subscriptions", buyMail("t", `"plan":"pro","trial":true`), 409, has{"reasons.0.code": `"trial_used"`}},
			call{"GET /resources/app", "", 200, has{"plan": `"pro"`, "units": "1"}},
			call{"PATCH /subscriptions/s", `{"next":{"plan":"team","units":3}}`, 200, has{
				"next": `{"plan":"team","units":3}`, "trial_ends_at": `"2026-04-15T00:00:00+08:00"`, "terms.0.trial": "true",
			}},
			call{"PATCH /subscriptions/s", `{"renewal":"none"}`, 200, has{"next.units": "3"}},
			call{"PATCH /subscriptions/s", `{"next":null}`, 200, has{"next": "null", "renewal": `"none"`}},
			call{"PATCH /subscriptions/s", `{"next":{}}`, 422, nil},
			call{"PATCH /subscriptions/s", `{"next":{"units":0}}`, 422, nil},
			call{"PATCH /subscriptions/s", `{"next":{"months":3}}`, 422, nil},
			call{"PATCH /subscriptions/s", `{"next":{"plan":"scale"},"renewal":"auto","renewal_months":2}`, 409, nil},
			call{"GET /subscriptions/s", "", 200, has{"next": "null"}},
			call{"PATCH /subscriptions/s", `{"next":{"plan":"team","units":3}}`, 200, nil},
			call{"POST /subscriptions/s/renewals", `{"months":1}`, 200, has{"amount": `"36"`, "plan": `"team"`, "working.old_plan": `"pro"`}},
			call{"GET /subscriptions/s", "", 200, has{"plan": `"pro"`, "next": "null", "terms.1.plan": `"team"`, "terms.1.units": "3"}},
			clockTo("2026-04-15T00:00:00+08:00"),
			call{"GET /resources/app", "", 200, has{"plan": `"team"`, "units": "3"}},
			call{"POST /subscriptions/s/changes", `{"plan":"scale"}`, 200, has{"amount": `"54"`, "units": "1", "working.changes.0.term_hours": "720"}},
			clockTo("2026-05-15T00:00:00+08:00"),
			call{"GET /resources/app", "", 200, has{"plan": `"free"`, "serve": "true", "units": "0"}},
		)
	})
}

func TestIncludedUsageFollowsATrialAndAScheduledChange(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.withMail().run(
			call{"POST /subscriptions", buyMail("s", `"plan":"pro","trial":true,"resources":["app"]`), 200, nil},
			call{"PATCH /subscriptions/s", `{"next":{"plan":"scale"}}`, 200, nil},
			call{"POST /subscriptions/s/renewals", `{"months":1}`, 200, has{"amount": `"90"`}},
		)
		s.Send("app", "sent", "", `{"n": 51000}`)
		s.Advance("2026-04-15T00:00:00+08:00")
		s.Send("app", "sent", "", `{"n": 102000}`)
		s.Advance("2026-04-17T00:00:00+08:00")
		s.WantBalance("acme", "407.3") // 1,000 over the trial's 50,000, and 2,000 over Scale's 100,000.
	})
}

func TestTheCalculatorLeavesOutPrivatePlans(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.withMail().run(
			call{"POST /books/mail/estimates", `{"inputs":{"emails":"1000"}}`, 200, has{"plans.#.plan": `["free","pro","scale","team"]`}},
			call{"PATCH /resources/app", `{"plan":"deal"}`, 200, has{"plan": `"deal"`}},
		)
	})
}
