package portal_test

import (
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/exact"
	"meterbook/billing/money"
	"meterbook/store/accounting"
	"meterbook/store/storetest"
	"meterbook/web/webtest"
)

var focusTime = regexp.MustCompile(`^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$`)

// checkFocus holds each row to the specification's rules, and the sum to what the ledger took in the month.
func checkFocus(shop *storetest.Shop, account billing.AccountID, month calendar.Period, rows []map[string]string) {
	shop.T.Helper()
	number := func(text string) exact.Number { return storetest.Must(exact.Parse(text)) }
	var sum money.Amount
	prices := map[string]string{}
	for _, row := range rows {
		rule := func(holds bool, name string) {
			if !holds {
				shop.T.Fatalf("%s: %v", name, row)
			}
		}
		for _, name := range strings.Fields(`BilledCost EffectiveCost ListCost ContractedCost BillingAccountId BillingCurrency ChargeCategory
			ChargeFrequency InvoiceIssuerName ProviderName PublisherName ServiceCategory ServiceName
			ServiceProviderName`) {
			rule(row[name] != "", name+" is null")
		}
		for _, name := range strings.Fields("BillingPeriodStart BillingPeriodEnd ChargePeriodStart ChargePeriodEnd") {
			rule(focusTime.MatchString(row[name]), name+" is no UTC time")
		}
		rule(storetest.Time(row["BillingPeriodStart"]).Equal(month.Start) && storetest.Time(row["BillingPeriodEnd"]).Equal(month.End), "another month")
		rule(row["ServiceSubcategory"] == "Other ("+row["ServiceCategory"]+")", "the subcategory is of another category")
		rule(row["HostProviderName"] == row["ServiceProviderName"], "the seller hosts its own service")
		category := row["ChargeCategory"]
		priced := category == "Usage" || category == "Purchase"
		for _, name := range strings.Fields("ListUnitPrice ContractedUnitPrice PricingQuantity PricingUnit PricingCategory SkuId SkuPriceId") {
			rule((row[name] != "") == priced, name+" has the wrong nullness")
		}
		rule((row["ConsumedQuantity"] != "") == (category == "Usage") && (row["ConsumedUnit"] != "") == (category == "Usage"), "consumption")
		rule((row["ResourceId"] == "") == (row["ResourceType"] == "") && (row["RegionId"] == "") == (row["RegionName"] == ""), "names")
		rule(category != "Purchase" || row["ChargeFrequency"] != "Usage-Based", "frequency")
		if priced {
			for _, kind := range []string{"List", "Contracted"} {
				price := number(row[kind+"UnitPrice"])
				rule(price.Sign() >= 0 && price.Mul(number(row["PricingQuantity"])).Equal(number(row[kind+"Cost"])), kind+"Cost is not price × quantity")
			}
			known, seen := prices[row["SkuPriceId"]]
			rule(!seen || known == row["ListUnitPrice"], "one SkuPriceId has two prices")
			prices[row["SkuPriceId"]] = row["ListUnitPrice"]
		}
		sum += storetest.Money(row["BilledCost"])
	}
	var taken money.Amount
	for p := (billing.Paging{Limit: billing.MaxPageSize}); ; {
		page := storetest.Must(shop.Store.Ledger(shop.Ctx, account, p))
		for _, e := range page.Items {
			taken += e.Revenue + e.Tax
		}
		if p.After = page.Next; p.After == "" {
			break
		}
	}
	// An invoiced month has its invoice's total, and the open one what no invoice has.
	for _, v := range storetest.Must(shop.Store.Invoices(shop.Ctx, account, billing.Paging{})).Items {
		if month.Contains(v.Month()) {
			taken = v.Total()
			break
		}
		taken -= v.Total()
	}
	if sum != taken || sum == 0 {
		shop.T.Errorf("BilledCost adds up to %s, but the ledger took %s", sum, taken)
	}
}

func TestTheDemosFocusExportsFollowTheSpecification(t *testing.T) {
	site := webtest.Demo(t)
	// A month is that of the zone which most products in the account's currency have.
	zones := map[billing.AccountID]*time.Location{"harbor": time.UTC, "lanshan": storetest.Must(time.LoadLocation("Asia/Shanghai"))}
	for account, month := range map[billing.AccountID]string{"harbor": "2026-06", "lanshan": "2026-05"} {
		v := site.SignIn(site.Admit(account, billing.Owner))
		rows := exportedRows(v.Get("/explorer/focus?month=" + month))
		checkFocus(site.Shop, account, calendar.Month.At(storetest.Time(month+"-15T00:00:00Z"), zones[account]), rows)
		if !slices.ContainsFunc(rows, func(row map[string]string) bool { return row["PricingUnit"] == "GiB" }) {
			t.Errorf("%s has no row in GiB", account)
		}
		v.Get("/explorer/focus?month=June").Want(http.StatusBadRequest)
	}
}

func TestFocusHasTiersDiscountTaxAdjustmentsAndOrders(t *testing.T) {
	storetest.Each(t, "2026-04-29T00:00:00Z", func(t *testing.T, shop *storetest.Shop) {
		source := strings.NewReplacer(
			"unit: row, price: 1}", "unit: {en: row, plural: rows}, scope: account, free: 20, package: 10, tiers: [{up_to: 4, price: 10}, {price: 5, flat: 20}]}",
			"renewal:", "  firm: {name: Firm, charges: [disk], prepaid: {unit: seat, monthly: 900}}\nrenewal:").Replace(explorerBook)
		storetest.Must(shop.Store.Publish(shop.Ctx, storetest.Must(book.Load([]byte(source))), time.Time{}))
		shop.Customer("acme", "USD", "100000")
		storetest.Must(shop.Store.EditAccount(shop.Ctx, "acme", func(a *billing.Account) {
			a.Name, a.Terms = "=Acme", billing.AccountRates{Discount: exact.Int(10), Tax: exact.Int(20)}
		}))
		shop.Resource("a", "acme", "lab", "")
		shop.Resource("b", "acme", "lab", "")
		shop.Send("a", "query", "", `{"rows": 75}`)
		shop.Send("b", "query", "", `{"rows": 25}`)
		storetest.Must(shop.Store.Purchase(shop.Ctx, accounting.Purchase{ID: "seats", Account: "acme", Product: "lab", Plan: "team", Units: 2, Months: 1}))
		shop.Advance("2026-05-14T00:00:00Z") // Half of the term is left.
		shop.Send("a", "query", "2026-04-29T05:00:00Z", `{"rows": 20}`)
		storetest.Must(shop.Store.Change(shop.Ctx, accounting.Change{ID: "seats", Units: new(int64(1))}))
		storetest.Must(shop.Store.Change(shop.Ctx, accounting.Change{ID: "seats", Plan: "firm"}))
		shop.Advance("2026-05-14T02:00:00Z")
		storetest.Must(shop.Store.Correct(shop.Ctx, accounting.Correction{Bill: shop.Bills("acme")[0].ID, Amount: storetest.Money("-5"), Reason: "goodwill"}))

		site := webtest.Serve(shop)
		explorer := site.SignIn(site.Admit("acme", billing.Owner)).Get("/explorer")
		april, may := exportedRows(explorer.Press("Download CSV", "month", "2026-04")), exportedRows(explorer.Press("Download CSV"))
		checkFocus(shop, "acme", calendar.Month.At(storetest.Time(explorerStart), time.UTC), april)
		checkFocus(shop, "acme", calendar.Month.At(shop.Now(), time.UTC), may)
		shop.Want("the name", april[0]["BillingAccountName"], "'=Acme")
		columns := strings.Fields("ChargeCategory ChargeClass ResourceId PricingQuantity PricingUnit ListUnitPrice ListCost BilledCost")
		shop.Want("April", exportedColumns(april, columns...), `Usage||a|15|Rows|0|0|0
Usage||b|5|Rows|0|0|0
Usage||a|3|10 Rows|10|30|27
Usage||b|1|10 Rows|10|10|9
Usage||a|3|10 Rows|5|15|13.5
Usage||b|1|10 Rows|5|5|4.5
Usage||a|0.75|Units|20|15|13.5
Usage||b|0.25|Units|20|5|4.5
Tax||||||16|14.4
Purchase|||2|Seat-Months|300|600|540
Tax||||||120|108`)
		// The late rows are two more packages at 5, shared out anew among the resources.
		shop.Want("May", exportedColumns(slices.DeleteFunc(may, func(row map[string]string) bool { return row["ResourceId"] != "" }), "ChargeCategory", "ChargeClass", "PricingQuantity", "BilledCost"),
			`Tax|Correction||1.8
Adjustment|Correction||-5
Tax|Correction||-1
Purchase|Correction|-0.5|-135
Tax|Correction||-27
Purchase||-0.5|-135
Purchase||0.5|405
Tax|||54`)
	})
}
