package api

import (
	"fmt"
	"testing"
	"time"

	"meterbook/store/storetest"
)

func TestAJumpOfTheClockIsShownAndConfirmed(t *testing.T) {
	storetest.Each(t, "", func(_ *testing.T, shop *storetest.Shop) {
		s, found := serve(shop), time.Now().UTC()
		s.OK(s.Exec(fmt.Sprintf(`UPDATE instance SET clock_expected = 1577836800000000, clock_found = %d`, found.UnixMicro())))
		s.run(
			call{"GET /clock", "", 200, has{"jump.expected": `"2020-01-01T00:00:00Z"`}},
			call{"POST /clock/confirmation", `{"now":"2020-01-01T00:00:00Z"}`, 422, nil},
			call{"POST /clock/confirmation", `{"now":"` + found.Format(time.RFC3339) + `"}`, 200, has{"jump": ""}},
			call{"GET /audit", "", 200, has{`items.#(action=="clock.confirm").action`: `"clock.confirm"`}},
		)
	})
}
