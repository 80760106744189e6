package api

import (
	"bytes"
	"testing"

	"github.com/xuri/excelize/v2"

	"meterbook/store/storetest"
)

func TestAReportIsAFile(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.withProject().run(
			call{"GET /reports/profit?month=2026-04", "", 404, has{"detail": "~there is no report"}},
			call{"GET /reports/tax", "", 422, has{"detail": "~month must be a month like 2026-04"}},
			call{"GET /reports/invoices?month=2026-04&format=csv", "", 422, has{"detail": "~formats: zip"}},
		)
		file := s.send("GET /reports/balances?month=2026-04&format=xlsx", nil)
		s.Want("its name", file.header.Get("Content-Disposition"), "attachment; filename=balances-2026-04.xlsx")
		rows := storetest.Must(storetest.Must(excelize.OpenReader(bytes.NewReader(file.body))).GetRows("Sheet1"))
		s.Want("its row", []string{rows[0][3], rows[1][1], rows[1][3]}, "[cash acme 100]")
	})
}
