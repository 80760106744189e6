package admin_test

import (
	"fmt"
	"net/http"
	"testing"
	"time"

	. "meterbook/store/storetest"
)

func TestAnAdminConfirmsAJumpOfTheClock(t *testing.T) {
	Each(t, "", func(_ *testing.T, s *Shop) {
		_, staff := consoleOf(s)
		s.OK(s.Exec(fmt.Sprintf(`UPDATE instance SET clock_expected = 1592222400000000, clock_found = %d`, time.Now().UnixMicro())))
		staff.Get("/admin/customers").Want(http.StatusOK, "The server's clock has jumped.").
			Follow("Review").Want(http.StatusOK, "Expected time 15 June 2020").
			Press("Confirm the system clock").Want(http.StatusOK, "The clock is confirmed")
		s.Want("no jump", Must(s.Store.Status(s.Ctx)).ClockJump.IsZero(), "true")
	})
}
