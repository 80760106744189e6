package branding_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/PuerkitoBio/goquery"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/brand"
	"meterbook/store/accounting"
	. "meterbook/store/storetest"
	"meterbook/web/webtest"
)

const meteredBook = `product: api
name: API
currency: USD
timezone: UTC
cycle: day
rounding: {places: 4}
events: {request: {calls: {default: 1}}}
meters: {calls: {event: request, aggregate: sum, value: calls}}
charges: {calls: {name: Calls, quantity: calls, unit: call, price: 0.0001}}
`

// meteredSite sells one metered product, whose book has some more lines, to the customer acme.
func meteredSite(t *testing.T, more string) (site *webtest.Site, owner, admin *webtest.Visitor) {
	t.Parallel()
	site = webtest.Serve(SQLite(t, "2026-04-01T00:00:00Z"))
	Must(site.Store.Publish(site.Ctx, Must(book.Load([]byte(meteredBook+more))), time.Time{}))
	site.Customer("acme", "USD", "2000")
	return site, site.SignIn(site.Admit("acme", billing.Owner)), site.SignIn(site.Admit("", billing.Owner))
}

func texts(s *goquery.Selection) string {
	return strings.Join(s.Map(func(_ int, one *goquery.Selection) string { return strings.TrimSpace(one.Text()) }), ", ")
}

func want(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestTheMenuGrowsWithWhatIsSoldAndUsed(t *testing.T) {
	site, owner, admin := meteredSite(t, "")
	unfolded := func(v *webtest.Visitor, path string) string { return texts(v.Get(path).Find(".menu nav > div a")) }
	want(t, unfolded(owner, "/"), "Overview, Resources, Balance, Invoices")
	owner.Get("/subscriptions").Want(http.StatusOK)
	site.Resource("app", "acme", "api", "")
	site.Send("app", "request", "", `{"calls": 5}`)
	site.Advance("2026-04-02T01:00:00Z")
	want(t, unfolded(owner, "/"), "Overview, Resources, Cost explorer, Usage records, Balance, Bills, Invoices")
	if menu := unfolded(admin, "/admin"); strings.Contains(menu, "Renewals") || strings.Contains(menu, "Card payments") || !strings.Contains(menu, "Overdue") {
		t.Errorf("without prepaid plans or Stripe, the console has %s", menu)
	}
	if owner.Get("/").Find(".menu nav [open]").Length() != 0 || owner.Get("/team").Find(".menu nav [open] [aria-current]").Length() != 1 {
		t.Error("the settings must be open on their own pages, and only there")
	}

	site.Publish("maxcompute")
	if menu := unfolded(owner, "/") + unfolded(admin, "/admin"); !strings.Contains(menu, "Subscriptions, Prices") || !strings.Contains(menu, "Renewals") {
		t.Errorf("with a prepaid plan, the menus have %s", menu)
	}
}

func TestAHeadlineIsRoundedAndItsDetailIsExact(t *testing.T) {
	site, owner, admin := meteredSite(t, "")
	site.Resource("app", "acme", "api", "")
	site.Send("app", "request", "", `{"calls": 13192530}`)
	site.Advance("2026-04-02T01:00:00Z")
	bill := owner.Get("/bills/"+site.Bills("acme")[0].ID.String()).Want(http.StatusOK, "$1,319.25 Exactly $1,319.253 ")
	want(t, texts(bill.Find(".total")), "$1,319.25")
	for _, page := range []*webtest.Page{owner.Get("/"), owner.Get("/balance"), admin.Get("/admin/customers/acme")} {
		page.Want(http.StatusOK, "$680.75 Exactly $680.747 ")
	}
}

func TestAmountsAndPercentagesTakeTheirSigns(t *testing.T) {
	site, owner, admin := meteredSite(t, "")
	owner.Get("/budgets").Press("Save", "amount", "€50").Want(http.StatusUnprocessableEntity, "must be in USD, not €")
	owner.Get("/budgets").Press("Save", "amount", "$1,000.50").Want(http.StatusOK, "$1,000.50")
	admin.Get("/admin/customers/acme/terms").Press("Save", "discount", "19%", "credit_limit", "50 USD").Want(http.StatusOK, "Saved")
	want(t, site.Account("acme").Terms.Discount.String()+" "+site.Account("acme").CreditLimit.String(), "19 50")
	admin.Get("/admin/new-coupon?kind=credit").Press("Create", "code", "GIFT", "credit", "$5").Want(http.StatusOK, "$5.00")

	prices := admin.Get("/admin/products/api/prices")
	prices.Press("Save", "charges/calls/price", "€0.02").Want(http.StatusUnprocessableEntity, "must be a number")
	prices.Press("Save", "charges/calls/free", "$5").Want(http.StatusUnprocessableEntity, "must be a number")
	prices.Press("Save", "charges/calls/price", "$0.02", "charges/calls/minimum", "$1").Want(http.StatusOK)
	want(t, admin.Get("/admin/products/api/prices").Find("[name='charges/calls/price']").AttrOr("value", ""), "0.02")
}

func TestARefusalLinksToTheStepThatTheReaderCanTake(t *testing.T) {
	site, owner, admin := meteredSite(t, "plans: {free: {charges: [calls], max_resources: 0}}\n")
	Must(site.Store.EditBrand(site.Ctx, func(b *brand.Brand) { b.Links.Support = "https://example.com/help" }))
	refused := owner.Get("/new-resource").Press("Create", "id", "app").Want(http.StatusConflict)
	want(t, texts(refused.Find("[role=alert] a")), "Compare plans, Contact support")
	refused.Follow("Compare plans").Want(http.StatusOK)
	refused = admin.Get("/admin/customers/acme/new-resource").Press("Create", "id", "app").Want(http.StatusConflict)
	want(t, texts(refused.Find("[role=alert] a")), "Compare plans, Raise the limit")
	refused.Follow("Raise the limit").Want(http.StatusOK)

	want(t, texts(owner.Get("/bills").Find(".empty a")), "New resource")
	want(t, texts(site.SignIn(site.Admit("acme", billing.Viewer)).Get("/bills").Find(".empty a")), "See the prices")
	owner.Get("/bills?resource=x").Follow("Clear the filters").Want(http.StatusOK, "No bills yet")
}

func TestWithoutSelfServiceOnlyTheOperatorCreatesAndReleases(t *testing.T) {
	site, owner, admin := meteredSite(t, "self_service: false\n")
	Must(site.Store.EditBrand(site.Ctx, func(b *brand.Brand) { b.Links.App = "https://app.example.com" }))
	Must(site.Store.CreateResource(site.Ctx, accounting.NewResource{ID: "app", Account: "acme", Product: "api"}))
	for _, path := range []string{"/resources", "/resources/app", "/resources/app/release", "/new-resource"} {
		page := owner.Get(path).Want(http.StatusOK)
		if page.Find("[href$=release], [action$=release], [href$=new-resource], [action$=new-resource]").Length() > 0 ||
			page.Find("main a[href='https://app.example.com']").Length() != 1 {
			t.Errorf("%s shows %s", path, page.Words())
		}
	}
	owner.Header.Set("Sec-Fetch-Site", "same-origin")
	site.Unchanged(func() {
		owner.Post("/new-resource", url.Values{"id": {"mine"}, "product": {"api"}}).Want(http.StatusConflict, "not in this portal", "Open Meterbook")
		owner.Post("/resources/app/release", url.Values{"name": {"app"}}).Want(http.StatusConflict, "not in this portal")
	})
	admin.Get("/admin/customers/acme/new-resource").Press("Create", "id", "second").Want(http.StatusOK)
	admin.Get("/admin/resources/app/release").Press("Release", "name", "app").Want(http.StatusOK, "Released")

	policies := admin.Get("/admin/products/api/policies")
	if !policies.Find("[name=self_service]").Is("[checked]") {
		t.Error("the editor does not show the setting")
	}
}
