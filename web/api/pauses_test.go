package api

import (
	"testing"

	"meterbook/store/storetest"
)

func TestPausingCollections(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april))
	s.Publish("maxcompute-cn")
	s.Customer("acme", "CNY", "0")
	s.Resource("p1", "acme", "maxcompute-cn", "")
	s.Send("p1", "mapreduce", "", `{"core_seconds": 180000}`)
	const until, own = `"until":"2026-04-20T00:00:00Z"`, "/accounts/acme/collections/pause"
	s.run(
		clockTo("2026-04-04T00:00:00Z"), // Suspended on the 2nd at 19:00 UTC, for 14 days.
		call{"POST " + own + "?preview=true", `{` + until + `}`, 200, has{
			"before.release_at": `"2026-04-16T19:00:00Z"`, "after.release_at": `"2026-05-04T00:00:00Z"`, "postponed_releases": `1`,
		}},
		call{"GET /collections/pauses", "", 200, has{"items": `[]`}},
		call{"POST " + own, `{` + until + `}`, 422, nil},
		call{"POST " + own, `{"until":"2026-04-03T00:00:00Z","reason":"dispute"}`, 422, nil},
		call{"POST /accounts/nobody/collections/pause", `{` + until + `,"reason":"dispute"}`, 404, nil},
		call{"POST " + own, `{` + until + `,"reason":"dispute"}`, 200, nil},
		call{"POST /collections/pause", `{"until":"2026-04-10T00:00:00Z","reason":"wrong prices"}`, 200, has{"overdue_accounts": `1`}},
		call{"GET /collections/pauses", "", 200, has{"items.#.reason": `["wrong prices","dispute"]`}},
		call{"GET /resources/p1", "", 200, has{"release_at": `null`}},
		call{"POST /accounts/acme/reminders", "", 409, nil},
		call{"DELETE " + own + "?reason=settled", "", 200, has{"until": `"2026-04-04T00:00:00Z"`}},
		call{"DELETE " + own, "", 409, nil},
		call{"GET /resources/p1", "", 200, has{"release_at": `null`}},
		call{"DELETE /collections/pause", "", 200, nil},
		clockTo("2026-04-05T00:00:00Z"),
		call{"GET /resources/p1", "", 200, has{"release_at": `"2026-04-18T00:00:00Z"`}},
	)
}
