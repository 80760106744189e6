package api

import (
	"fmt"
	"testing"

	"github.com/google/uuid"
)

// lago is one of Lago's events. 1774974600 is 2026-03-31T16:30:00Z.
func lago(id, subscription, rest string) string {
	return fmt.Sprintf(`{"transaction_id":%q,"external_subscription_id":%q,"code":"request"%s}`, id, subscription, rest)
}

func TestLagosSingleEvent(t *testing.T) {
	each(t, func(t *testing.T, s *site) {
		s.withProject().Resource("p2", "acme", "api", "")
		send := func(event string, status int, want has) answer {
			t.Helper()
			return s.do(call{"POST /events", `{"event":` + event + `}`, status, want})
		}
		first := lago("t1", "p1", `,"timestamp":"1774974600.123","properties":{"calls":"12"}`)
		stored := send(first, 200, has{
			"event.transaction_id": `"t1"`, "event.external_subscription_id": `"p1"`, "event.code": `"request"`,
			"event.timestamp": `"2026-03-31T16:30:00.123Z"`, "event.properties": `{"calls":"12"}`, "event.created_at": "~T",
		})
		s.OK(uuid.Validate(stored.Get("event.lago_id").Str))
		taken := has{
			"status": "422", "error": `"Unprocessable Entity"`, "code": `"validation_errors"`, "error_details": `{"transaction_id":["value_already_exist"]}`,
		}
		send(first, 422, taken)
		send(lago("t1", "p1", `,"properties":{"calls":13}`), 422, taken)
		send(lago("t1", "p2", `,"timestamp":1774974600,"properties":{"calls":0}`), 200, has{"event.timestamp": `"2026-03-31T16:30:00Z"`})
		send(lago("t2", "p1", `,"timestamp":null,"properties":[],"precise_total_amount_cents":null`), 200, has{"event.timestamp": `"2026-03-31T16:00:00Z"`})
		send(`{"transaction_id":3,"external_subscription_id":"p1","code":"request"}`, 200, has{"event.transaction_id": `"3"`})
		for event, details := range map[string]string{
			lago("t4", "p1", `,"timestamp":1774974600000`):                             `{"timestamp":["value_is_invalid"]}`,
			lago("t4", "p1", `,"timestamp":1e999999999`):                               `{"timestamp":["value_is_invalid"]}`,
			lago("t4", "p1", `,"properties":{"calls":-1}`):                             `{"properties":["value_is_invalid"]}`,
			lago("t4", "ghost", ""):                                                    `{"external_subscription_id":["value_is_invalid"]}`,
			lago("", "p1", ""):                                                         `{"transaction_id":["value_is_mandatory"]}`,
			`{"transaction_id":"t4","code":"request"}`:                                 `{"external_subscription_id":["value_is_mandatory"]}`,
			`{"transaction_id":"t4","external_subscription_id":"p1","code":"nothing"}`: `{"code":["value_is_invalid"]}`,
		} {
			send(event, 422, has{"error_details": details, "rejected.#": "1"})
		}
		s.billed("14")
	})
}

func TestLagosBatchCanBeSentAgain(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		events := func(events ...string) string { return `{"events":` + batch(events...) + `}` }
		one, two := lago("t1", "p1", `,"properties":{"calls":1}`), lago("t2", "p1", `,"properties":{"calls":20}`)
		first := s.withProject().do(call{"POST /events/batch", events(one), 200, has{"events.#.transaction_id": `["t1"]`}})
		s.run(
			call{"POST /events/batch", events(one, lago("t2", "ghost", ""), lago("t1", "p1", `,"properties":{"calls":2}`)), 422, has{
				"error_details": `{"1":{"external_subscription_id":["value_is_invalid"]},"2":{"transaction_id":["value_already_exist"]}}`,
			}},
			call{"POST /events/batch", events(one, two), 200, has{"events.#.transaction_id": `["t1","t2"]`, "events.0.lago_id": first.Get("events.0.lago_id").Raw}},
			call{"POST /events/batch", events(), 422, has{"error_details": `{"events":["no_events"]}`}},
		)
		s.billed("21")
	})
}
