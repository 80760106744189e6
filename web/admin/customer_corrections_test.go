package admin_test

import (
	"net/http"
	"testing"

	"meterbook/store/accounting"
	. "meterbook/store/storetest"
)

func TestStaffCorrectAnOrderReverseATransferAndWriteOff(t *testing.T) {
	t.Parallel()
	s := SQLite(t, consoleStart)
	_, staff := consoleOf(s)
	s.Publish("maxcompute-cn")
	s.Customer("li", "CNY", "10000")
	Must(s.Store.Purchase(s.Ctx, accounting.Purchase{ID: "s1", Account: "li", Product: "maxcompute-cn", Plan: "reserved", Units: 10, Months: 1}))

	form := staff.Get("/admin/orders/O-000001").Follow("Correct this order")
	form.Press("Show a preview", "amount", "1501").Want(http.StatusOK, "1,500.00 of the order is left")
	preview := form.Press("Show a preview", "amount", "100").Want(http.StatusOK, "Stays charged", "1,400.00")
	doubleClick(preview, "Return", "reason", "Agreed price").Want(http.StatusOK, "has been corrected", "Agreed price")

	staff.Get("/admin/customers/li/write-off").Want(http.StatusOK, "no debt to write off")
	staff.Get("/admin/customers/li/ledger/2/reversal").Want(http.StatusOK, "Only a top-up, a credit, a write-off")
	preview = staff.Get("/admin/customers/li/ledger").Follow("Reverse").Press("Show a preview", "amount", "9,900")
	preview.Want(http.StatusOK, "will be overdue by", "1,300.00")
	doubleClick(preview, "Reverse", "reason", "Two zeros too many").Want(http.StatusOK, "has been reversed", "Two zeros too many")
	staff.Get("/admin/customers/li").Want(http.StatusOK, "Your balance has been corrected")

	form = staff.Get("/admin/customers/li").Follow("Write off the debt")
	form.Press("Write off", "reason", " ").Want(http.StatusUnprocessableEntity, "is missing")
	doubleClick(form, "Write off", "reason", "Insolvent").Want(http.StatusOK, "has been written off")
	s.WantBalance("li", "0")
	staff.Get("/admin/audit").Want(http.StatusOK, "order.correct", "account.reversal", "account.write_off")
}
