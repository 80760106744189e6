package admin_test

import (
	"encoding/hex"
	"net/http"
	"testing"
	"time"

	"meterbook/billing/book"
	"meterbook/store/storetest"
	"meterbook/web/webtest"
)

func menuOf(column string) string { return "column-" + hex.EncodeToString([]byte(column)) }

func chosen(p *webtest.Page, column string) string {
	return p.Find("[name="+menuOf(column)+"] [selected]").AttrOr("value", "")
}

func TestColumnsAreMappedByMenusAndRemembered(t *testing.T) {
	t.Parallel()
	shop := storetest.SQLite(t, "2026-04-01T00:00:00Z")
	_, admin := starterShop(shop)
	shop.Skip("2026-04-04T00:00:00Z")
	const header = "Site,Day,Hits,Latency,<b>State</b>\n"

	first := uploadUsage(admin, header+"shop,2026-04-01,3000,12,ok\nshop,2026-04-01,9000,7,test\n").
		Want(http.StatusUnprocessableEntity, "does not name time, subject, type", "Like 3000 · 9000", "Suggested", "<b>State</b>")
	shop.Want("the suggestions", []string{chosen(first, "Site"), chosen(first, "Day"), chosen(first, "Hits"), chosen(first, "Latency")}, "[subject time calls ]")
	stopped := first.Press("Preview").Want(http.StatusUnprocessableEntity, "This may be bytes, status")
	stopped.Press("Preview", menuOf("Latency"), "calls").Want(http.StatusUnprocessableEntity, "are both read as calls")
	preview := stopped.Press("Preview", "ignore_rest", "on", "skip", "<b>State</b>=test").
		Want(http.StatusOK, "Rows 2 New 1", "Skipped 1", "$2.00", "This column was ignored: Latency", "bytes = 0")
	preview.Press("Import 1 row").Want(http.StatusOK, "Stored 1 row")

	next := uploadUsage(admin, header+"shop,2026-04-01,3000,12,ok\nshop,2026-04-02,5000,9,ok\n").
		Want(http.StatusOK, "last imported", "New 1 Duplicates 1", "$4.00")
	next.Press("Import 1 row").Want(http.StatusOK, "Stored 1 row")
	uploadUsage(admin, "Sent,"+header+"7,shop,2026-04-03,1,1,ok\n").Want(http.StatusUnprocessableEntity, "This may be bytes")

	uploadUsage(admin, "shop;2026-04-03 10:00;2\n").Want(http.StatusUnprocessableEntity, "has no header").
		Press("Preview", menuOf("column 1"), "subject", menuOf("column 3"), "calls").Want(http.StatusOK, "$0.00").
		Press("Preview", "scale-"+hex.EncodeToString([]byte("column 3")), "1000").Want(http.StatusOK, "$1.00").
		Press("Import 1 row").Want(http.StatusOK, "Stored 1 row")
	shop.Advance("2026-04-04T02:00:00Z")
	shop.WantBalance("acme", "4993")
}

func TestAnUploadMovesAStartOnlyAfterItsOwnPreview(t *testing.T) {
	t.Parallel()
	shop := storetest.SQLite(t, "2026-04-02T00:00:00Z")
	_, admin := starterShop(shop)
	uploadUsage(admin, "id,time,subject,type,calls\na,2026-04-01 10:00,shop,request,3000\nb,2026-04-02,shop,request,1\n").
		Want(http.StatusOK, "1 row is from before its resource began").
		Press("Import 1 row", "backdate", "on").Want(http.StatusOK, "This is a preview", "shop begins on", "$2.00").
		Press("Import 2 rows").Want(http.StatusOK, "Stored 2 rows")
	shop.Want("the start", storetest.Must(shop.Store.Resource(shop.Ctx, "shop")).CreatedAt.Day(), "1")
}

func TestAStartIsMovedEarlierInTheConsole(t *testing.T) {
	t.Parallel()
	shop := storetest.SQLite(t, "2026-04-02T00:00:00Z")
	_, admin := starterShop(shop)
	storetest.Must(shop.Store.Publish(shop.Ctx, storetest.Must(book.Load([]byte(`{product: vm, name: VM, currency: USD, timezone: Asia/Tokyo,
	  cycle: day, meters: {hours: {aggregate: hours}}, charges: {time: {quantity: hours, unit: hours, price: 2}}}`))), time.Time{}))
	shop.Resource("vm1", "acme", "vm", "")

	form := admin.Get("/admin/resources/vm1").Follow("Move the start")
	form.Press("Show the cost", "created_at", "2026-04-03").Want(http.StatusOK, "must be before the resource's start")
	// From 20:00 to 09:00 in Tokyo.
	preview := form.Press("Show the cost", "created_at", "2026-04-01", "clock", "20:00").Want(http.StatusOK, "13 hours", "To be billed $26.00")
	preview.Press("Move the start and bill").Want(http.StatusUnprocessableEntity, "Reason")
	for range 2 {
		preview.Press("Move the start and bill", "reason", "it ran before").Want(http.StatusOK, "The start has been moved")
	}
	admin.Get("/admin/audit").Want(http.StatusOK, "it ran before")
	shop.Advance("2026-04-02T16:00:00Z")
	shop.Want("bills", shop.Totals("acme"), "8 48")
}

func TestTheEventsPageNamesUndeclaredFields(t *testing.T) {
	t.Parallel()
	shop := storetest.SQLite(t, "2026-04-02T00:00:00Z")
	_, admin := starterShop(shop)
	shop.Send("shop", "request", "", `{"Calls": 5000, "bytes": 1, "owner": "ann"}`)
	admin.Get("/admin/events").Want(http.StatusOK,
		"The field Calls is not declared for request in Example API. The nearest declared field is calls.", "Not read: Calls")
}
