package admin_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/store/storetest"
)

func TestAVersionIsCorrectedFromItsPage(t *testing.T) {
	t.Parallel()
	shop := storetest.SQLite(t, "2026-03-30T10:00:00Z")
	site, admin := starterShop(shop)
	shop.Send("shop", "request", "", `{"calls": 51000}`)
	shop.Advance("2026-03-31T10:00:00Z")

	form := admin.Get(starterPath+"/versions/1").Press("Correct this version").Want(http.StatusOK, "It corrects version 1.")
	admin.Get(starterPath+"/review").Want(http.StatusOK, "does not differ from that version yet")
	form.Press("Save the draft", "charges/calls/1/price", "0.0008")
	review := admin.Get(starterPath+"/review").Press("Update all").Want(http.StatusOK, "all periods, past and future")
	// 50,000 calls go from 50 to 40.
	preview := review.Press("Preview gains and losses").Want(http.StatusOK, "acme $50.00 $40.00 −$10.00", "1 new bill")
	preview.Press("Publish and re-rate", "reason", " ").Want(http.StatusUnprocessableEntity, "acme $50.00 $40.00")
	for range 2 {
		preview.Press("Publish and re-rate", "reason", "A <typo>").
			Want(http.StatusOK, "Corrects version 1: A <typo>", "Re-rating: 0 of 1 customers")
	}
	shop.OK(shop.Work(shop.Ctx))
	admin.Get(starterPath+"/versions/2").Want(http.StatusOK, "Re-rating finished", "Refunded $10.00 1 customer")
	admin.Get(starterPath).Want(http.StatusOK, "Corrected by version 2: A <typo>")

	const why = "Version 2 of the prices has corrected version 1, so we recalculated this period. Reason: A <typo>"
	owner := site.SignIn(site.Admit("acme", billing.Owner))
	owner.Get("/notices").Want(http.StatusOK, "they come to $10.00 less", "Reason: A <typo>")
	owner.Get("/bills/B-000001").Want(http.StatusOK, why).Follow("See the adjustment").Want(http.StatusOK, why)
	owner.Get("/bills/B-000002/pdf").Want(http.StatusOK)
}

func TestADraftBecomesACorrectionAndAnOrdinaryVersionAgain(t *testing.T) {
	t.Parallel()
	_, admin := starterShop(storetest.SQLite(t, "2026-03-30T10:00:00Z"))
	admin.Get(starterPath+"/prices").Press("Save the draft", "charges/calls/1/price", "0.0008")
	admin.Get(starterPath+"/review").Press("Update all").
		Press("Make it a correction of version 1").Want(http.StatusOK, "Correct version 1", "0.001 0.0008").
		Press("Make it an ordinary new version").Want(http.StatusOK, "Publish version 2", "0.001 0.0008")
}

func TestADiscontinuedProductIsOfferedNowhereAndKeepsItsPages(t *testing.T) {
	t.Parallel()
	shop := storetest.SQLite(t, "2026-03-30T10:00:00Z")
	site, _ := starterShop(shop)
	const open = `{product: old, name: Heirloom, currency: USD, timezone: UTC, cycle: day, plans: {only: {closed: false}}}`
	publish := func(text string) {
		storetest.Must(shop.Store.Publish(shop.Ctx, storetest.Must(book.Load([]byte(text))), time.Time{}))
	}
	publish(open)
	shop.Resource("kept", "acme", "old", "")
	publish(strings.Replace(open, "false", "true", 1))
	owner := site.SignIn(site.Admit("acme", billing.Owner))
	for _, offered := range []bool{true, false} {
		for _, path := range []string{"/pricing", "/new-resource"} {
			if strings.Contains(owner.Get(path).Want(http.StatusOK).Words(), "Heirloom") != offered {
				t.Errorf("%s: want offered to be %t", path, offered)
			}
		}
		shop.Advance("2026-03-31T10:00:00Z")
	}
	owner.Get("/resources/kept").Want(http.StatusOK, "Heirloom")
	if page := owner.Get("/pricing/old").Want(http.StatusOK, "discontinued"); page.Find("#calculator").Length() > 0 {
		t.Error("its price page has a calculator")
	}
}
