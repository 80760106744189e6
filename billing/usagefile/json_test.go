package usagefile_test

import (
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/usagefile"
)

const (
	envelope = `{"specversion":"1.0","id":"a","source":"maxcompute-cn","type":"storage","subject":"p"`
	jsonA    = envelope + `,"time":"2026-04-01T01:30:00Z","data":{"bytes":7}}`
	jsonB    = `{"specversion":"1.0","id":"b","source":"maxcompute-cn","type":"storage","subject":"p","time":"2026-04-01 10:30","data":{"bytes":8}}`
)

var jsonFiles = []example{
	{name: "lines", file: "\uFEFF" + jsonA + "\r\n\r\n\uFEFF" + jsonB, want: both},
	{name: "own source", file: jsonA + jsonB, options: options{Source: "other"}, want: both},
	{name: "array", file: " [" + jsonA + ", " + jsonB + "]\n", want: both},
	{name: "arrays pasted together", file: "[" + jsonA + "]\n[]\n[" + jsonB + "]", want: both},
	{name: "pretty", file: strings.NewReplacer("{", "{\n", ",", ",\n", "}", "\n}").Replace(jsonA + jsonB), want: both},
	{name: "empty array", file: "[ ]"},
	{name: "brackets in a text", file: envelope + `,"time":"2026-04-01","data":{"a":"}\"]"}}` + jsonB, want: lines(`…{"a":"}\"]"}`, eventB)},
	{name: "line cut in a text", file: jsonA[:20] + "\n" + jsonB, want: lines("bad line 1: …not valid JSON…", eventB)},
	{name: "line cut after a key", file: jsonA[:15] + "\n" + jsonB, want: lines("bad line 1: …not valid JSON…", eventB)},
	{name: "comment", file: "// April\n" + jsonB, want: lines("bad line 1: …", eventB)},
	{name: "item that is no object", file: "[" + jsonA + ",7," + jsonB + "]", want: lines(eventA, "bad line 1, event 2: …object", eventB)},
	{name: "array cut off", file: "[" + jsonA + ",\n", want: lines(eventA, "refused: …cut off")},
	{name: "no time", file: envelope + "}", want: lines("bad line 1: time is missing…")},
	{name: "day first", file: envelope + `,"time":"03/04/2026"}`, want: lines("bad line 1: time …year…")},
	{name: "same by value", file: jsonA + strings.Replace(jsonA, ":7", `:"7.0"`, 1), want: lines(eventA, "duplicate a")},
}

func TestJSONFiles(t *testing.T) { check(t, jsonFiles) }

func TestParseCloudEvent(t *testing.T) {
	for rest, want := range map[string]struct{ time, data string }{
		`}`: {"0001-01-01T00:00:00Z", `{}`},
		`,"time":null,"data":null,"traceparent":7}`:                                          {"0001-01-01T00:00:00Z", `{}`},
		`,"time":"2026-04-01t09:30:00.1234569+08:00","data":{"n":1.10,"s":"\u4ed3"}}`:        {"2026-04-01T01:30:00.123456Z", `{"n":1.10,"s":"仓"}`},
		`,"datacontenttype":"application/json; charset=utf-8","data_base64":"eyJuIjo3fQ=="}`: {"0001-01-01T00:00:00Z", `{"n":7}`},
	} {
		e, err := usagefile.ParseCloudEvent(envelope + rest)
		if err != nil || e.ID != "a" || e.Time.UTC().Format(time.RFC3339Nano) != want.time || e.Data.JSON() != want.data {
			t.Errorf("%s gave %v, %v; want %v", rest, e, err, want)
		}
	}
}

var badEvents = map[string]string{
	``:                                            "…not valid JSON…",
	`[]`:                                          "…must be a JSON object",
	`{}`:                                          "specversion is missing…",
	`{"specversion":"0.3"}`:                       `specversion must be "1.0"…`,
	`{"specversion":1.0}`:                         "specversion must be a JSON string",
	`{"specversion":"1.0"}`:                       "id is missing",
	`{"id":"\ud800"}`:                             "id …not valid Unicode",
	envelope + `} x`:                              "…more text after it",
	envelope + `,"\u0069d":"b"}`:                  `…"id" twice`,
	envelope + `,"x":"` + "\xff" + `"}`:           "…UTF-8",
	envelope + `,"time":1776233100}`:              "time must be a JSON string",
	envelope + `,"time":""}`:                      "time …RFC 3339…",
	envelope + `,"data":[1]}`:                     "data must be a JSON object…",
	envelope + `,"data":{"a":1,"a":2}}`:           "data …twice",
	envelope + `,"data_base64":"*"}`:              "data_base64 is not valid base64",
	envelope + `,"data_base64":"aGk="}`:           "data must be a JSON object…",
	envelope + `,"time":"2026-04-01"}`:            "time …RFC 3339…",
	envelope + `,"time":"0001-01-01T00:00:00Z"}`:  "time is in the year 1…",
	envelope + `,"time":"2026-04-01T9:30:00Z"}`:   "time …RFC 3339…",
	envelope + `,"data":{},"data_base64":"e30="}`: "data_base64 …together with data",
	envelope + `,"data":{},"datacontenttype":"text/xml"}`: "datacontenttype must be…",
	envelope + `,"data":` + strings.Repeat("[", 100):      "…nested more than 64 deep",
}

func TestParseCloudEventRefuses(t *testing.T) {
	for json, want := range badEvents {
		if _, err := usagefile.ParseCloudEvent(json); billing.CodeOf(err) != billing.Invalid || !matches(err.Error(), want) {
			t.Errorf("%s gave %v, want %s", json, err, want)
		}
	}
}
