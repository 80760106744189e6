package api

import (
	"compress/gzip"
	"fmt"
	"io"
	"strings"
	"testing"

	"meterbook/store/metering"
	"meterbook/store/storetest"
)

const asGzip = "Content-Encoding: gzip"

func packed(text string) string {
	var out strings.Builder
	w := gzip.NewWriter(&out)
	storetest.Must(io.WriteString(w, text))
	if err := w.Close(); err != nil {
		panic(err)
	}
	return out.String()
}

func callsOf(subject, id string, calls int) string {
	return fmt.Sprintf(`{"specversion":"1.0","source":"s","id":%q,"type":"request","subject":%q,"data":{"calls":%d}}`, id, subject, calls)
}

func lagoCalls(id string, calls int) string {
	return lago(id, "p1", fmt.Sprintf(`,"properties":{"calls":%d}`, calls))
}

func TestGzipIsUnpackedInEveryForm(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april)).withProject()
	for _, c := range []call{
		{"POST /events", callsOf("p1", "1", 1), 200, has{"accepted": "1"}},
		{"POST /events", "[" + callsOf("p1", "2", 10) + "]", 200, has{"accepted": "1"}},
		{"POST /events", `{"event":` + lagoCalls("3", 100) + `}`, 200, has{"event.transaction_id": `"3"`}},
		{"POST /events/batch", `{"events":[` + lagoCalls("4", 1000) + `]}`, 200, has{"events.#": "1"}},
		{"PATCH /accounts/acme", `{"name":"Packed"}`, 200, has{"name": `"Packed"`}},
	} {
		c.body = packed(c.body)
		s.do(c, asGzip)
	}
	s.do(call{"POST /events", packed(`{"calls":10000}`), 200, has{"accepted": "1"}}, "Content-Encoding: GZIP",
		"Ce-Specversion: 1.0", "Ce-Source: s", "Ce-Id: 5", "Ce-Type: request", "Ce-Subject: p1")
	twoMembers := packed(callsOf("p1", "6", 100000)+"\n") + packed(callsOf("p1", "7", 100000))
	s.do(call{"POST /events", twoMembers, 200, has{"accepted": "2"}}, asGzip)
	s.billed("211111")
}

func TestBadGzipStoresNothing(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april)).withProject()
	event := callsOf("p1", "1", 1)
	whole, atLimit := packed(event), "["+event+strings.Repeat(" ", maxEventsBytes-len(event)-2)+"]"
	for _, c := range []call{
		{"POST /events", event, 400, has{"detail": "~cannot be decompressed"}},
		{"POST /events", whole[:len(whole)-4], 400, has{"detail": "~ended unexpectedly"}},
		{"POST /events", whole[:len(whole)-8] + "checksum", 400, has{"detail": "~cannot be decompressed"}},
		{"POST /events", packed(atLimit + " "), 413, has{"detail": "~16384 KiB"}},
	} {
		s.do(c, asGzip)
	}
	got := s.do(call{"POST /events", whole, 415, nil}, "Content-Encoding: zstd")
	s.Want("the encodings offered", got.header.Get("Accept-Encoding"), "gzip")
	s.do(call{"POST /events", packed(atLimit), 200, has{"accepted": "1"}}, asGzip)
}

func TestJSONLines(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april)).withProject()
	lines := func(each ...string) string { return strings.Join(each, "\r\n") + "\n" }
	s.run(
		call{"POST /events", lines(callsOf("p1", "1", 1), "", callsOf("p1", "2", 10)), 200, has{"accepted": "2"}},
		call{"POST /events", lines(callsOf("p1", "1", 1), "", `{"id":`, callsOf("p1", "3", 100)), 422, has{
			"accepted": "1", "duplicates": "1", "rejected.#.index": "[1]", "rejected.0.reason": "~not valid JSON",
		}},
		call{"POST /events", lines(`{"event":`+lagoCalls("4", 1000)+`}`, lagoCalls("5", 1000)), 200, has{"accepted": "2"}},
		call{"POST /events", lines(lagoCalls("5", 1000)), 200, has{"duplicates": "1"}},
		call{"POST /events/batch", lines(lagoCalls("6", 10000)), 200, has{"events.#": "1"}},
		call{"POST /events/batch", lines(lagoCalls("7", 10000), "oops"), 422, has{"error_details.@keys": `["1"]`}},
		// A document that is spread over lines is one document, whole or broken.
		call{"POST /events", lines("[", callsOf("p1", "1", 1), "]"), 200, has{"duplicates": "1"}},
		call{"POST /events", lines("[", callsOf("p1", "never", 1)), 400, nil},
		call{"POST /events", strings.Repeat(lines(callsOf("p1", "never", 1)), metering.MaxBatch+1), 413, nil},
	)
	s.do(call{"POST /events", lines("oops", callsOf("p1", "8", 100000)), 422, has{"accepted": "1", "rejected.#.index": "[0]"}},
		"Content-Type: application/x-ndjson; charset=utf-8")
	s.billed("122111")
}

func TestRejectionsHoldUpNoCollector(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april)).withProject()
	batch := "[" + callsOf("p1", "1", 7) + "," + callsOf("nobody", "2", 1) + "]"
	s.run(
		call{"POST /collector/api/v1/events", batch, 200, has{"accepted": "1", "rejected.#.index": "[1]"}},
		call{"GET /events/refused", "", 200, has{"items.#.subject": `["nobody"]`}},
	)
	s.billed("7")
}

func TestRejectionsAreProblemDetailsOnlyForThoseWhoAsk(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april)).withProject()
	for accept, want := range map[string]string{
		"*/*": "application/json",
		"application/json, application/problem+json": "application/json",
		"application/problem+json":                   problemJSON,
	} {
		fields := has{"@keys": `["accepted","duplicates","rejected"]`}
		if want == problemJSON {
			fields = has{"status": "422", "detail": "~nobody", "accepted": "0", "rejected.#.index": "[0]"}
		}
		got := s.do(call{"POST /events", callsOf("nobody", "1", 1), 422, fields}, "Accept: "+accept)
		s.Want("the type for "+accept, got.header.Get("Content-Type"), want)
	}
}
