package api

import (
	"testing"

	"meterbook/store/storetest"
)

func TestReversalsWriteOffsAndOrderCorrections(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april))
	s.withBuyer("10000")
	const reversals, writeOffs, corrections = "POST /accounts/li/reversals", "POST /accounts/li/write-offs", "POST /orders/O-000001/corrections"
	s.run(
		call{"POST /subscriptions", buy("s1", 10, ""), 200, has{"amount": `"1500"`}},
		call{corrections + "?preview=true", `{"amount":"-100"}`, 200, has{"id": `null`, "amount": `"-100"`}},
		call{corrections, `{"amount":"-100"}`, 422, nil},
		call{corrections, `{"amount":"-1501","reason":"agreed"}`, 409, has{"reasons.0.code": `"more_than_charged"`}},
		call{corrections, `{"amount":"-100","reason":"agreed"}`, 200, has{"kind": `"correction"`, "corrects": `"O-000001"`}},
		call{"POST /orders/O-000009/corrections", `{"amount":"-1","reason":"agreed"}`, 404, nil},

		call{writeOffs, `{"reason":"insolvent"}`, 409, has{"reasons.0.code": `"no_debt"`}},
		call{reversals + "?preview=true", `{"entry":1}`, 200, has{"id": `0`, "balance": `"-1400"`}},
		call{reversals, `{"entry":1}`, 422, nil},
		call{reversals, `{"entry":1,"amount":"-5","reason":"mistyped"}`, 422, nil},
		call{reversals, `{"entry":99,"reason":"mistyped"}`, 404, nil},
		call{reversals, `{"entry":1,"amount":"9900","reason":"mistyped"}`, 200, has{"amount": `"-9900"`, "left": `"100"`}},

		call{writeOffs + "?preview=true", `{}`, 200, has{"amount": `"1300"`}},
		call{writeOffs, `{}`, 422, nil},
		call{writeOffs, `{"reason":"insolvent"}`, 200, has{"balance": `"0"`}},
		call{"GET /accounts/li/ledger", "", 200, has{"items.#.kind": `["top_up","order","refund","reversal","write_off"]`}},
	)
}
