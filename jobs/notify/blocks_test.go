package notify_test

import (
	"testing"

	"meterbook/billing"
	"meterbook/billing/webhook"
	"meterbook/jobs"
	. "meterbook/store/storetest"
)

func TestEveryWebhookOfAResourceSaysWhetherItIsBlocked(t *testing.T) {
	Each(t, "2026-04-01T09:00:00Z", func(t *testing.T, s *Shop) {
		runner := jobs.New(jobs.Config{Store: s.Store})
		s.Publish("llm")
		s.Customer("acme", "USD", "10")
		s.Resource("app", "acme", "llm", "")
		Must(s.Store.EditAccount(s.Ctx, "acme", func(a *billing.Account) { a.Threshold = Money("5") }))
		low := receive(t, s, webhook.BalanceLow)
		r := receive(t, s, webhook.ResourceBlocked, webhook.ResourceUnblocked, webhook.ResourceSuspended,
			webhook.ResourceResumed, webhook.ResourceReleased)
		spendTen := func() { s.Send("app", "completion", "", `{"model": "large", "input": 2000000, "output": 0}`) }
		for _, step := range []func(){
			spendTen,
			func() { Must(s.Store.HoldResource(s.Ctx, "app", true)) },
			func() { Must(s.Store.HoldResource(s.Ctx, "app", false)) },
			func() { s.TopUp("acme", "1") },
			spendTen,
			func() { Must(s.Store.ReleaseResource(s.Ctx, "app")) },
		} {
			step()
			s.OK(runner.RunDue(s.Ctx))
		}
		s.Want("the types", r.got("type"),
			"[resource.blocked resource.suspended resource.resumed resource.unblocked resource.blocked resource.released]")
		s.Want("the states", r.got("data.state"), "[active suspended active active active released]")
		s.Want("the causes", r.got("data.causes"), `[["no_funds"] ["admin","no_funds"] ["no_funds"] [] ["no_funds"] []]`)
		s.Want("the low balance", low.got("data"),
			`[{"account":"acme","balance":"10","currency":"USD","notice":"balance_threshold","unbilled":"10"}]`)
	})
}
