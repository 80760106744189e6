package entitlement_test

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/entitlement"
	"meterbook/billing/exact"
)

var azure = must(book.Sample("azure-scheduler"))

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func attributes(json string) book.Values {
	return must(azure.Attributes.Resolve("", must(billing.ParseData(json))))
}

func expect(t *testing.T, what string, reasons []billing.Reason, want string) {
	t.Helper()
	var all []string
	for _, r := range reasons {
		all = append(all, fmt.Sprint(r.Code, " ", r.Subject))
	}
	if got := strings.Join(all, ", "); got != want {
		t.Errorf("%s: got %q, want %q", what, got, want)
	}
}

const busy = `{"jobs": 6, "runs_per_hour": 60, "outbound_auth": true}`

func TestARefusalListsEveryReason(t *testing.T) {
	j := entitlement.Joining{Plan: azure.Plan("free"), Attributes: attributes(busy), Others: 1}
	expect(t, "over all", entitlement.CheckJoin(azure, j), "over_limit jobs, over_limit runs_per_hour, not_in_plan outbound_auth, max_resources free")
	j.Attributes, j.Others = attributes(`{"jobs": 5, "runs_per_hour": 1}`), 0
	expect(t, "at the limits", entitlement.CheckJoin(azure, j), "")
}

func TestARaisedLimitIsForOneAccountAndPlan(t *testing.T) {
	raise := func(product billing.ProductID, plan billing.PlanID, name string, value int64) billing.RaisedLimit {
		return billing.RaisedLimit{Product: product, Plan: plan, Name: name, Value: exact.Int(value)}
	}
	own := entitlement.For(azure, azure.Plan("free"), []billing.RaisedLimit{
		raise(azure.Product, "free", "jobs", 6), raise(azure.Product, "free", "jobs", 1), // It never lowers one.
		raise(azure.Product, "free", "outbound_auth", 1), raise(azure.Product, "free", billing.MaxResourcesLimit, 2),
		raise(azure.Product, "p10", "runs_per_hour", 60), raise("other", "free", "runs_per_hour", 60),
	})
	j := entitlement.Joining{Plan: own, Attributes: attributes(busy), Others: 1}
	expect(t, "the account", entitlement.CheckJoin(azure, j), "over_limit runs_per_hour")
	j.Plan = azure.Plan("free")
	expect(t, "any other", entitlement.CheckJoin(azure, j), "over_limit jobs, over_limit runs_per_hour, not_in_plan outbound_auth, max_resources free")
}

func TestAnAttributeOverItsLimitMayOnlyFall(t *testing.T) {
	for _, c := range []struct{ before, after, want string }{
		{`{"jobs": 4}`, `{"jobs": 5}`, ""},
		{`{"jobs": 5}`, `{"jobs": 6}`, "over_limit jobs"},
		{`{"jobs": 9}`, `{"jobs": 8}`, ""},
		{`{"jobs": 9}`, `{"jobs": 10}`, "over_limit jobs"},
		{`{"jobs": 9}`, `{"jobs": 9, "outbound_auth": true}`, "not_in_plan outbound_auth"},
	} {
		expect(t, c.before+" to "+c.after, entitlement.CheckAttributes(azure, azure.Plan("free"), attributes(c.before), attributes(c.after)), c.want)
	}
}

func TestAPrepaidPlanNeedsASubscription(t *testing.T) {
	b := must(book.Sample("starter"))
	for covered, want := range map[bool]string{false: "needs_subscription team", true: ""} {
		expect(t, "joining", entitlement.CheckJoin(b, entitlement.Joining{Plan: b.Plan("team"), Covered: covered}), want)
	}
}

func TestWhatIsClosedRefusesNewCustomers(t *testing.T) {
	plan := &book.Plan{ID: "old", Closed: true}
	expect(t, "both", entitlement.Closed(plan, &book.Region{ID: "east", Closed: true}), "plan_closed old, region_closed east")
	expect(t, "joining", entitlement.CheckJoin(azure, entitlement.Joining{Plan: plan}), "plan_closed old")
}

func TestAnAccountBuysOnlyInItsCurrency(t *testing.T) {
	expect(t, "USD", entitlement.CheckCurrency(azure, billing.Account{Currency: "USD"}), "")
	expect(t, "CNY", entitlement.CheckCurrency(azure, billing.Account{Currency: "CNY"}), "other_currency azure-scheduler")
}

func TestANewVersionMustKeepWhatIsInUse(t *testing.T) {
	const source = "product: p\nname: P\ncurrency: USD\ntimezone: UTC\ncycle: day\nrenewal: {months: [1]}\n" +
		"regions: {east: {}, west: {}}\nplans: {small: {}, large: {}}\n"
	edited := func(pairs ...string) *book.Book {
		return must(book.Load([]byte(strings.NewReplacer(pairs...).Replace(source))))
	}
	used := []entitlement.Placement{{Plan: "small", Region: "east"}, {Plan: "small", Region: "west"}}
	for want, next := range map[string]*book.Book{
		"": edited("large", "huge"),
		"strands_data currency, strands_data cycle, strands_data timezone": edited("USD", "EUR", "day", "hour", "UTC", "Asia/Tokyo"),
		"strands_data small, strands_data west":                            edited("small", "tiny", "west", "north"),
		"strands_data small":                                               edited("small: {}", "small: {prepaid: {unit: seat, monthly: 1}}"),
	} {
		expect(t, next.Source, entitlement.CheckNewVersion(edited(), next, used), want)
	}
	old := edited("regions: {east: {}, west: {}}\n", "")
	expect(t, "gaining regions", entitlement.CheckPlacement(old, edited(), entitlement.Placement{Plan: "small"}), "strands_data regions")
}
