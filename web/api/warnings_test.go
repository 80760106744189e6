package api

import (
	"strings"
	"testing"

	"meterbook/store/storetest"
)

func TestPublishingReturnsTheBooksWarnings(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, "2026-04-01T00:00:00Z"))
	const hourly = `{product: p, name: P, currency: USD, timezone: UTC, cycle: hour, events: {use: {n: number}},
		meters: {n: {event: use, aggregate: sum, value: n}}, charges: {use: {quantity: n, price: 0.0025}}}`
	mended := strings.Replace(hourly, "cycle: hour", "cycle: hour, rounding: {places: 6}", 1)
	s.do(call{"POST /books", hourly, 200, has{"warnings.#.code": `["rounds_to_free"]`}}, "Content-Type: application/yaml")
	s.do(call{"POST /books", mended, 200, has{"warnings": `[]`}}, "Content-Type: application/yaml")
}
