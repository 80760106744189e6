package api

import (
	"crypto/rand"
	"fmt"
	"io"
	"net/http"
	"runtime"
	"strings"
	"testing"

	cloudevents "github.com/cloudevents/sdk-go/v2"
	cehttp "github.com/cloudevents/sdk-go/v2/protocol/http"

	"meterbook/billing"
	"meterbook/store"
	"meterbook/store/metering"
	"meterbook/store/storetest"
)

// billed settles 31 March, and checks the number of calls on its bill.
func (s *site) billed(calls string) {
	s.T.Helper()
	s.run(clockTo("2026-04-01T01:00:00Z"), call{"GET /accounts/acme/bills", "", 200, has{`items.#.lines.#(charge=="calls").quantity`: `["` + calls + `"]`}})
}

func TestTheCloudEventsSDKInEachMode(t *testing.T) {
	each(t, func(t *testing.T, s *site) {
		s.withProject()
		event := func(id string, calls int) cloudevents.Event {
			e := cloudevents.NewEvent()
			e.SetID(id)
			e.SetSource("https://app.example.com/gateway")
			e.SetType("request")
			e.SetSubject("p1")
			e.SetTime(storetest.Time("2026-03-31T16:30:00.25Z"))
			e.SetExtension("traceid", "abc")
			s.OK(e.SetData(cloudevents.ApplicationJSON, map[string]int{"calls": calls}))
			return e
		}
		target, bearer := s.server.URL+prefix+"/events", "Bearer "+string(s.key)
		client := storetest.Must(cloudevents.NewClientHTTP(cloudevents.WithTarget(target), cloudevents.WithHeader("Authorization", bearer), cehttp.WithClient(*s.server.Client())))
		binary, structured := event("100%", 1), event("2", 20)
		if result := client.Send(cloudevents.WithEncodingBinary(s.Ctx), binary); !cloudevents.IsACK(result) {
			t.Error("binary:", result)
		}
		if result := client.Send(cloudevents.WithEncodingStructured(s.Ctx), structured); !cloudevents.IsACK(result) {
			t.Error("structured:", result)
		}
		if result := client.Send(s.Ctx, event("3", -1)); cloudevents.IsACK(result) {
			t.Error("a negative number was acknowledged")
		}
		batch := storetest.Must(cloudevents.NewHTTPRequestFromEvents(s.Ctx, target, []cloudevents.Event{binary, structured, event("3", 300)}))
		s.do(call{"POST /events", string(storetest.Must(io.ReadAll(batch.Body))), 200, has{"accepted": "1", "duplicates": "2"}},
			"Content-Type: "+batch.Header.Get("Content-Type"))
		s.billed("321")
	})
}

func TestBinaryHeaders(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.withProject()
		binary := func(c call, headers ...string) {
			s.T.Helper()
			s.do(c, append([]string{"Ce-Specversion: 1.0", "Ce-Source: app", "Ce-Type: request", "Ce-Subject: p1"}, headers...)...)
		}
		refused := func(body, reason string) call {
			return call{"POST /events", body, 422, has{"rejected.0.reason": "~" + reason}}
		}
		binary(call{"POST /events", `{"calls":5}`, 200, has{"accepted": "1"}}, "Ce-Id: caf%C3%A9%20+1")
		s.do(call{"POST /events", request("café +1", `{"calls":"5"}`), 200, has{"duplicates": "1"}})
		binary(call{"POST /events", `{"calls":5}`, 200, has{"duplicates": "1"}}, `Ce-Id: "caf%C3%A9 +1"`)
		binary(call{"POST /events", "", 200, has{"accepted": "1"}}, "Ce-Id: no data", "Ce-Time: 2026-04-01T00:10:00+08:00")
		binary(refused("{}", "id is not UTF-8"), "Ce-Id: %FF")
		binary(refused("{}", "id is missing"))
		binary(refused("{}", "time is invalid"), "Ce-Id: x", "Ce-Time: yesterday")
		binary(refused(`{},"time":"2026-03-31T16:00:00Z"`, "data must be a JSON object"), "Ce-Id: x")
		binary(refused("calls=5", "must be application/json"), "Ce-Id: x", "Content-Type: text/plain")
		binary(refused(`{"note":"`+strings.Repeat("x", 1<<20)+`"}`, "data is larger than 256 KiB"), "Ce-Id: x")
		binary(call{"POST /events", request("structured", `{"calls":10}`), 200, has{"accepted": "1"}}, "Ce-Id: x", "Content-Type: application/cloudevents+json")
		s.billed("16")
	})
}

func TestOpenMetersSenders(t *testing.T) {
	each(t, func(t *testing.T, s *site) {
		const python = "User-Agent: python-openmeter/1.0.0 Python/3.12.1 (Linux)"
		s.withProject().run(
			call{"POST /events", request("1", `{"calls":1}`), 200, has{"accepted": "1"}},
			call{"POST /events", batch(request("2", `{"calls":"20"}`)), 200, has{"accepted": "1"}},
		)
		if got := s.send("POST /events", strings.NewReader(request("3", `{"calls":300}`)), python); got.status != http.StatusNoContent {
			t.Errorf("the Python client got %d, and takes only 204", got.status)
		}
		s.do(call{"POST /events", request("4", `{"calls":-1}`), 422, has{"rejected.#": "1"}}, python)
		s.billed("321")
	})
}

func batch(events ...string) string { return "[" + strings.Join(events, ",") + "]" }

func TestABatchStoresItsGoodEventsAndNamesTheBad(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.withProject().run(
			call{"POST /events", batch(
				request("1", `{"calls":7}`), request("1", `{"calls":"7"}`), request("1", `{"calls":8}`),
				request("2", `{"calls":-1}`), request("3", `{"calls":1e999999999}`), strings.Replace(request("4", "{}"), "p1", "ghost", 1),
				`"text"`, request("5", `{"calls":9007199254740993,"status":500}`), request("6", `{"calls":30}`),
			), 422, has{
				"accepted": "3", "duplicates": "1", "rejected.#.index": "[2,3,4,5,6]",
				"rejected.0.reason": "~conflict", "rejected.1.reason": "~-1 is negative", "rejected.2.reason": "~1e999999999 is out of range",
				"rejected.3.reason": `~"ghost" is an unknown resource`, "rejected.4.reason": "~must be a JSON object",
			}},
			call{"POST /events", "[]", 200, has{"accepted": "0"}},
			call{"POST /events", `{"id":"7"}`, 422, has{"rejected.0.reason": "~specversion is missing"}},
			call{"POST /events", "[" + request("8", "{}") + ",", 400, has{"detail": "~body is not valid JSON at byte"}},
			call{"GET /events/refused", "", 200, has{"items.#.id": `["1","2","3","4","","7",""]`, "items.3.subject": `"ghost"`, "items.6.reason": "~not valid JSON"}},
		)
		s.billed("37")
		s.do(call{"GET /bills/B-000001/records?resource=p1", "", 200, has{"items.1.data.calls": "9007199254740993", "items.1.contributions.#.charge": `["transfer"]`}})
	})
}

func TestTheLimitOnABatch(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april)).withProject()
	events := make([]string, metering.MaxBatch+1)
	for i := range events {
		events[i] = request(fmt.Sprint(i), "{}")
	}
	s.run(
		call{"POST /events", batch(events...), 413, has{"detail": "~at most 5000 events"}},
		call{"POST /events", strings.Repeat("[", maxEventsBytes), 400, has{"detail": "~exceeded max depth"}},
		call{"POST /events", batch(events[1:]...), 200, has{"accepted": "5000"}},
	)
	s.billed("5000")
}

// BenchmarkSingleEvents measures requests of one event over loopback HTTP, with durable commits. The client shares the processors.
func BenchmarkSingleEvents(b *testing.B) {
	shop := &storetest.Shop{T: b, Ctx: b.Context()}
	shop.Store = storetest.Must(store.Open(shop.Ctx, b.TempDir()+"/bench.db", store.Options{Create: true}))
	b.Cleanup(func() { shop.OK(shop.Store.Close()) })
	s := serve(shop).withProject()
	s.key = storetest.Must(s.Store.CreateKey(s.Ctx, "sender", billing.EventsScope))
	const senders = 128
	s.server.Client().Transport.(*http.Transport).MaxIdleConnsPerHost = senders
	b.SetParallelism(max(1, senders/runtime.GOMAXPROCS(0)))
	b.ResetTimer()
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			if got := s.send("POST /events", strings.NewReader(request(rand.Text(), `{"calls":3}`))); got.status != http.StatusOK {
				b.Error(got.Raw)
			}
		}
	})
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "events/s")
}

func TestARevokedKeyStoresNothingThoughItWasJustUsed(t *testing.T) {
	each(t, func(t *testing.T, s *site) {
		s.withProject()
		event := func(id string) string {
			return `{"specversion":"1.0","id":"` + id + `","source":"app","type":"request","subject":"p1","data":{"calls":7}}`
		}
		s.do(call{"POST /events", event("before"), 200, has{"accepted": "1"}})
		s.OK(s.Exec(`UPDATE api_keys SET revoked_at = 1`)) // As another server would.
		s.Unchanged(func() { s.do(call{"POST /events", event("after"), 401, has{"detail": "~revoked"}}) })
	})
}
