package reports_test

import (
	"net/http"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/web/internal/fixture"
)

func TestTheConsoleSaysWhetherAMonthIsClosed(t *testing.T) {
	s, _ := fixture.Warehouse(t, "100")
	staff := s.SignIn(s.Admit("", billing.Support))
	staff.Get("/admin/reports?month=2026-04").Want(http.StatusOK, "April 2026 is still open")
	s.Advance("2026-05-06T00:00:00+08:00")
	lastMonth := staff.Get("/admin/reports").Want(http.StatusOK, "April 2026 is closed")
	journal := lastMonth.Follow("hledger")
	if name := journal.Header.Get("Content-Disposition"); !strings.HasSuffix(name, "journal-2026-04.journal") {
		t.Errorf("the download is %q", name)
	}
	staff.Get("/admin/reports?month=April").Want(http.StatusOK, "must be a month like 2026-04")
	staff.Get("/admin/reports/tax?month=2026-04&format=hledger").Want(http.StatusBadRequest, "csv, xlsx")
}
