package api

import "testing"

func TestABookListsItsPricesAndEstimatesItsMonths(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.Publish("llm", "saas", "payments")
		s.run(
			call{"GET /books/llm", "", 200, has{
				"charges.0.[by,per,tiers.0.price.rate]": `["model","1000000","input"]`,
				"dimensions.0.values.0.[value,rates]":   `["large",{"input":"5","output":"25"}]`,
				"plans.0.usage.needs_funds":             "true", "plans.1.usage.credit.amount": `"30"`,
			}},
			call{"GET /books/saas", "", 200, has{
				"plans.0.usage.quotas": `{"runs":"1000"}`, "plans.1.usage.included": `{"runs":"20000"}`,
				"plans.1.subscription.[maximum,trial_hours,terms.0.price.amount]": `[1,336,"200"]`,
			}},
			call{"GET /books/payments", "", 200, has{"charges.1.each.[percent.amount,maximum.amount]": `["0.8","5"]`}},
			call{"GET /books/llm/calculator", "", 200, has{"inputs.0.[per_row,choices]": `[true,["large","medium","small"]]`}},
			call{"POST /books/llm/estimates", "{}", 200, has{
				"plans.1.[total,bill,lines.0.by,months.0.credit]": `["81.4","0.12","medium","30"]`,
			}},
			call{"POST /books/saas/estimates", `{"inputs":{"runs":21415,"months":12}}`, 200, has{
				"plans.0.exceeded.#.code": `["passes_quota"]`,
				"plans.1.[total,prepaid.term,months.0.times,months.0.lines.0.amount]": `["248",12,12,"4"]`,
			}},
		)
	})
}
