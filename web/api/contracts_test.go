package api

import (
	"testing"

	"meterbook/store/storetest"
)

// warehouse has the account acme with 100,000 yuan. A core-hour costs 0.46, and ten reserved units 1,500 a month.
func warehouse(t *testing.T) *site {
	t.Parallel()
	s := serve(storetest.SQLite(t, april))
	s.Publish("maxcompute-cn")
	s.Customer("acme", "CNY", "100000")
	s.Resource("p1", "acme", "maxcompute-cn", "")
	return s
}

func TestCoupons(t *testing.T) {
	s := warehouse(t)
	s.Send("p1", "mapreduce", "", `{"core_seconds": 360000}`)
	const buy = `{"id":"s","account":"acme","product":"maxcompute-cn","plan":"reserved","units":10,"months":12,"coupon":"half"}`
	s.run(
		call{"POST /coupons", `{"code":"Half","percent":50,"months":3,"max_redemptions":1}`, 200, has{"status": `"active"`, "percent": `"50"`}},
		call{"POST /coupons", `{"code":"HALF","percent":50,"months":3}`, 409, nil},
		call{"POST /coupons", `{"code":"a"}`, 422, has{"errors.0.field": `"percent"`}},
		call{"POST /coupons", `{"code":"a","credit":0,"currency":"CNY"}`, 422, has{"errors.0.field": `"credit"`}},
		call{"POST /coupons", `{"code":"a","percent":5,"months":1,"max_redemptions":0}`, 422, nil},
		call{"POST /coupons", `{"code":"gift","credit":"25","currency":"CNY","days":30}`, 200, nil},
		call{"POST /subscriptions", buy, 200, has{
			"amount": `"15750"`, "working.discounts.#.months": `[3,9]`, "working.discounts.0.coupon": `"Half"`,
		}},
		call{"GET /subscriptions/s", "", 200, has{"terms.#.discount": `["50","0"]`}},
		call{"GET /coupons/half", "", 200, has{"status": `"used_up"`, "redemptions": `1`}},
		call{"POST /accounts/acme/redemptions", `{"code":"other"}`, 422, has{"errors.0.field": `"code"`}},
		call{"POST /accounts/nobody/redemptions", `{"code":"gift"}`, 404, nil},
		call{"POST /accounts/acme/redemptions", `{"code":"GIFT"}`, 200, has{"credit": `"25"`, "ends_at": `"2026-04-30T16:00:00Z"`}},
		call{"POST /accounts/acme/redemptions", `{"code":"gift"}`, 409, has{"reasons.0.code": `"coupon_already_redeemed"`}},
		call{"DELETE /accounts/acme/redemptions/gift", "", 422, nil},
		call{"DELETE /coupons/GIFT", "", 200, has{"status": `"expired"`}},
		call{"GET /coupons?search=IF", "", 200, has{"items.#.code": `["gift"]`}},
		call{"GET /coupons/gift/redemptions", "", 200, has{"items.#.account": `["acme"]`}},
		call{"GET /coupons/other/redemptions", "", 404, nil},
		clockTo("2026-04-03T00:00:00Z"),
		call{"GET /accounts/acme/bills", "", 200, has{"items.0.total": `"23"`, "items.0.coupon": `"Half"`}},
		call{"DELETE /accounts/acme/redemptions/HALF", "", 200, has{"ends_at": `"2026-04-03T00:00:00Z"`}},
		call{"GET /accounts/acme/redemptions?limit=1&order=newest", "", 200, has{"items.#.code": `["gift"]`}},
		call{"GET /audit?search=coupon.", "", 200, has{
			"items.#.action": `["coupon.create","coupon.create","coupon.redeem","coupon.redeem","coupon.end","coupon.remove"]`,
		}},
	)
}

func TestCommitments(t *testing.T) {
	s := warehouse(t)
	s.Send("p1", "mapreduce", "", `{"core_seconds": 360000}`)
	const path, terms = "/accounts/acme/commitments", `"product":"maxcompute-cn","amount":1000,"months":1,"starts_at":`
	s.run(
		call{"POST " + path, `{"id":"a",` + terms + `"2026-04-01T00:00:00Z"}`, 422, has{"detail": "~2026-04-02T00:00:00+08:00"}},
		call{"POST " + path, `{"id":"a",` + terms + `"` + april + `","repeat":true}`, 200, has{
			"status": `"active"`, "ends_at": `null`, "progress.unbilled": `"46"`, "progress.remaining": `"954"`,
		}},
		call{"POST " + path, `{"id":"b",` + terms + `"2027-04-01T00:00:00+08:00"}`, 409, has{"reasons.0.code": `"commitment_overlaps"`}},
		clockTo("2026-05-02T00:00:00Z"),
		call{"GET /bills/B-000002", "", 200, has{
			"total": `"954"`, "lines.#.charge": `["commitment"]`, "commitment.earlier_periods": `"46"`,
		}},
		call{"DELETE " + path + "/a", "", 200, has{"ends_at": `"2026-06-01T00:00:00+08:00"`}},
		call{"DELETE " + path + "/a?ends_at=2026-05-02", "", 422, nil},
		call{"DELETE " + path + "/a?ends_at=" + april, "", 200, has{"status": `"cancelled"`}},
		call{"GET " + path + "/b", "", 404, nil},
		call{"GET " + path, "", 200, has{"items.#.id": `["a"]`}},
		call{"GET /accounts/acme", "", 200, has{"balance": `"99954"`}},
	)
}
