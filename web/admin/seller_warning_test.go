package admin_test

import (
	"net/http"
	"strings"
	"testing"

	"meterbook/billing"
	. "meterbook/store/storetest"
)

func TestTheDashboardWarnsOfInvoicesWithoutASeller(t *testing.T) {
	t.Parallel()
	s := SQLite(t, "2026-04-30T00:00:00Z")
	_, staff := consoleOf(s)
	s.Customer("acme", "USD", "10")
	s.Advance("2026-05-02T00:00:00Z")
	staff.Get("/admin").Follow("1 invoice shows no seller").Want(http.StatusOK)
	s.OK(s.Store.SetSeller(s.Ctx, billing.Seller{Name: "Cloud"}))
	if strings.Contains(string(staff.Get("/admin").Body), "no seller") {
		t.Error("the warning stays after the details are saved")
	}
}
