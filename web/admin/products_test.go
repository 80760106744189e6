package admin_test

import (
	"net/http"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/bill"
	"meterbook/billing/book"
	"meterbook/store/storetest"
	"meterbook/web/webtest"
)

const starterPath = "/admin/products/api"

// starterShop sells the starter book to one customer.
func starterShop(shop *storetest.Shop) (*webtest.Site, *webtest.Visitor) {
	shop.Publish("starter")
	shop.Customer("acme", "USD", "5000")
	shop.Resource("shop", "acme", "api", "")
	site := webtest.Serve(shop)
	return site, site.SignIn(site.Admit("", billing.Billing))
}

func TestAPriceGoesFromItsFormToABill(t *testing.T) {
	storetest.Each(t, "2026-03-30T10:00:00Z", func(t *testing.T, shop *storetest.Shop) {
		_, admin := starterShop(shop)
		shop.Customer("bolt", "USD", "5000")
		shop.Resource("cdn", "bolt", "api", "")
		shop.Send("shop", "request", "", `{"calls": 51000}`)
		shop.Send("cdn", "request", "", `{"bytes": 107374182400}`)
		shop.Advance("2026-04-02T10:00:00Z")

		form := admin.Get(starterPath + "/prices")
		form.Press("Save the draft", "charges/transfer/price", "cheap").Want(http.StatusUnprocessableEntity, "Price must be a number")
		form.Press("Save the draft", "charges/calls/1/price", "0.002", "charges/transfer/price", "0.05").Want(http.StatusOK, "1 of its examples")
		original := storetest.Must(book.Sample("starter")).Source
		want := strings.NewReplacer("price: 0.001}", "price: 0.002}", "price: 0.09", "price: 0.05").Replace(original)
		if got := storetest.Must(shop.Store.Draft(shop.Ctx, "api")).Source; got != want {
			t.Errorf("the draft is\n%s", got)
		}

		// In March 50,000 calls go from 50 to 100, and 100 GB from 9 to 5.
		admin.Get(starterPath+"/what-if").Press("Replay March 2026").Want(http.StatusOK,
			"Change in revenue +$46.00", "acme $50.00 $100.00 +$50.00", "bolt $9.00 $5.00 −$4.00")
		// The smallest steps give the same sums.
		shop.OK(shop.Store.StartReplay(shop.Ctx, "api", false))
		steps, r := 1, storetest.Must(shop.Store.Replay(shop.Ctx, "api", 0))
		for ; !r.Finished && steps < 100; steps++ {
			r = storetest.Must(shop.Store.Replay(shop.Ctx, "api", 0))
		}
		if steps < 2*31 || r.Total.Live != storetest.Money("59") || r.Total.Draft != storetest.Money("105") {
			t.Errorf("after %d steps: %+v", steps, r.Total)
		}

		// The example: 100,000 × 0.002 + 50,000 × 0.0005 + 10 × 0.05.
		review := admin.Get(starterPath+"/review").Want(http.StatusOK, "$125.90 $225.50", "Tier 1 · Price 0.001 0.002").Press("Update all")
		review.Press("Publish version 2", "effective", "2026-04-02").Want(http.StatusUnprocessableEntity, "such as 3 April 2026")
		for range 2 {
			review.Press("Publish version 2").Want(http.StatusOK, "Version 2 3 April 2026", "Scheduled")
		}
		admin.Get(starterPath + "/versions/3").Want(http.StatusNotFound)
		admin.Get(starterPath+"/versions/2").Want(http.StatusOK, "Data transfer · Price 0.09 0.05")

		shop.Advance("2026-04-03T10:00:00Z")
		shop.Send("shop", "request", "", `{"calls": 2000}`)
		shop.Advance("2026-04-04T10:00:00Z")
		if bills := storetest.Must(shop.Store.Bills(shop.Ctx, "acme", bill.Filter{}, billing.Paging{Limit: 9, NewestFirst: true})).Items; len(bills) != 2 || bills[0].Total != storetest.Money("2") {
			t.Errorf("the bills are %+v", bills)
		}
	})
}

func TestTwoAdminsLoseNoEditsToADraft(t *testing.T) {
	t.Parallel()
	shop := storetest.SQLite(t, "2026-03-30T10:00:00Z")
	site, first := starterShop(shop)
	second := site.SignIn(site.Admit("", billing.Owner))
	form, editor := second.Get(starterPath+"/prices"), second.Get(starterPath+"/yaml")
	first.Get(starterPath+"/prices").Press("Save the draft", "charges/transfer/price", "0.07").Want(http.StatusOK)

	form.Press("Save the draft", "charges/calls/free", "2,000").Want(http.StatusConflict, "Someone else").Press("Save the draft").Want(http.StatusOK)
	editor.Press("Save the draft", "source", editor.Find("textarea").Text()+"# mine\n").Want(http.StatusConflict, "Data transfer · Price 0.07 0.09")
	if got := storetest.Must(shop.Store.Draft(shop.Ctx, "api")).Source; !strings.Contains(got, "free: 2000") || !strings.Contains(got, "price: 0.07") {
		t.Errorf("the draft is\n%s", got)
	}
	first.Get(starterPath+"/review").Press("discard the changes").Want(http.StatusOK, "discarded")
	first.Get(starterPath+"/review").Want(http.StatusOK, "There is no draft")
}

func TestADraftSaysWhatIsWrongWithIt(t *testing.T) {
	t.Parallel()
	shop := storetest.SQLite(t, "2026-03-30T10:00:00Z")
	_, admin := starterShop(shop)
	source := storetest.Must(book.Sample("starter")).Source
	editor := admin.Get(starterPath + "/yaml")
	editor.Press("Save the draft", "source", strings.Replace(source, "currency:", "curency:", 1)).Want(http.StatusUnprocessableEntity, "Line 5, column 1", "curency: USD")
	editor.Press("Save the draft", "source", strings.NewReplacer("payg:", "metered:", "USD", "EUR").Replace(source)).Want(http.StatusOK)
	admin.Get(starterPath+"/review").Want(http.StatusOK, "cannot change from USD to EUR", "Pay as you go is missing, but resources (1) or subscriptions (0)")
	admin.Get(starterPath+"/what-if").Press("Replay February").Want(http.StatusConflict, "cannot change from USD to EUR")
	admin.Header.Set("Accept-Language", "zh")
	admin.Get(starterPath+"/review").Want(http.StatusOK, "币种不能从 USD 改为 EUR", "仍有 1 个资源")
}
