package admin_test

import (
	"net/http"
	"testing"

	"meterbook/billing"
	"meterbook/web/internal/fixture"
	"meterbook/web/webtest/pdftest"
)

// A job of 100 core-hours costs 46.
const hundredCoreHours = `{"core_seconds": 360000}`

func TestStaffCreateACouponThatACustomerRedeems(t *testing.T) {
	site, owner := fixture.Warehouse(t, "10000")
	staff, customer := site.SignIn(site.Admit("", billing.Billing)), site.SignIn(owner)
	form := staff.Get("/admin/coupons").Want(http.StatusOK, "No coupons yet").Follow("New coupon")
	form.Press("Create coupon", "code", "Half", "percent", "150", "months", "3").Want(http.StatusUnprocessableEntity, "from 0 to 100")
	form.Press("Create coupon", "code", "Half", "percent", "50", "months", "3", "max_redemptions", "5").
		Want(http.StatusOK, "50% off for 3 months", "0 of 5")
	staff.Get("/admin/new-coupon?kind=credit").Press("Create coupon", "code", "gift", "credit", "25", "days", "30").
		Want(http.StatusOK, "25.00 of credit, valid for 30 days").Press("End it now").Want(http.StatusOK, "Expired")

	balance := customer.Get("/balance")
	balance.Press("Redeem", "code", "GIFT").Want(http.StatusConflict, "The coupon gift has expired.")
	for range 2 { // A double click.
		balance.Press("Redeem", "code", " half ").Want(http.StatusOK, "50% off for 3 months", "until 1 July 2026")
	}
	customer.Get("/buy?product=maxcompute-cn&plan=reserved&units=10&months=12").
		Want(http.StatusOK, "50% off for 3 months · Coupon Half", "15,750")
	site.Send("prod", "mapreduce", "", hundredCoreHours)
	site.Advance("2026-04-03T00:00:00+08:00")
	customer.Get("/bills/B-000001").Want(http.StatusOK, "Discount · Coupon Half", "¥23.00")
	customer.Get("/explorer/focus?month=2026-04").Want(http.StatusOK, ",Half")

	staff.Get("/admin/coupons/HALF").Want(http.StatusOK, "1 of 5", "acme").Press("End this customer's discount").
		Want(http.StatusOK, "The coupon's discount has ended.")
	for range 10 {
		customer.Get("/balance").Press("Redeem", "code", "guess").Want(http.StatusUnprocessableEntity, "does not match any coupon")
	}
	customer.Get("/balance").Press("Redeem", "code", "guess").Want(http.StatusTooManyRequests, "try again in 15 minutes")
}

func TestStaffAgreeACommitmentWhoseProgressAndShortfallTheCustomerSees(t *testing.T) {
	site, owner := fixture.Warehouse(t, "10000")
	staff, customer := site.SignIn(site.Admit("", billing.Billing)), site.SignIn(owner)
	site.Send("prod", "mapreduce", "", hundredCoreHours)
	form := staff.Get("/admin/customers/acme").Follow("Commitments and coupons")
	form.Press("Create commitment", "amount", "1,000", "starts_at", "2026-04-01", "repeat", "on").
		Want(http.StatusOK, "1 April 2026 to 30 April 2026", "954.00", "It repeats")
	form.Press("Create commitment", "id", "second", "amount", "5").Want(http.StatusConflict, "contract-1 covers this product")
	for _, path := range []string{"/", "/balance"} {
		customer.Get(path).Want(http.StatusOK, "Not met yet", "46.00 that is not billed yet", "954.00")
	}

	site.Advance("2026-05-02T00:00:00+08:00")
	customer.Get("/bills/B-000002").Want(http.StatusOK, "Commitment shortfall", "¥1,000.00", "Usage in earlier periods", "¥954.00").
		Follow("See the bills that count").Want(http.StatusOK, "B-000001")
	pdftest.Want(t, customer.Get("/bills/B-000002/pdf").Body, "Commitment shortfall", "Usage in earlier periods", "¥954.00")
	customer.Get("/explorer?by=charge&from=2026-04-01&to=2026-04-30").Want(http.StatusOK, "Commitment shortfall", "954")
	customer.Get("/explorer/focus?month=2026-04").Want(http.StatusOK, "Adjustment,,Commitment shortfall,One-Time")

	for _, path := range []string{"/admin/bills/B-000001/correction", "/admin/records/1/void"} {
		staff.Get(path).Want(http.StatusOK, "counts toward the commitment contract-1")
	}
	staff.Get("/admin/customers/acme/contracts").Press("and refund any shortfall").Want(http.StatusOK, "end has been set")
	customer.Get("/bills/B-000003").Want(http.StatusOK, "recalculated the shortfall")
	site.WantBalance("acme", "9954")
}
