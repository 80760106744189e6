package entitlement_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/calendar"
	"meterbook/billing/catalog"
	"meterbook/billing/entitlement"
)

var mayFirst = time.Date(2026, 5, 1, 0, 0, 0, 0, time.UTC)

// nextAzure returns a version from 1 May that has no plan p20, and requires a new attribute.
func nextAzure() *catalog.Edition {
	b := *azure
	b.Plans = slices.DeleteFunc(slices.Clone(b.Plans), func(p *book.Plan) bool { return p.ID == "p20" })
	b.Attributes = must(book.Load([]byte(strings.Replace(must(book.Sample("starter")).Source,
		"\nplans:", "\nattributes: {owners: number}\nplans:", 1)))).Attributes
	return &catalog.Edition{Book: &b, Version: 2, EffectiveAt: mayFirst}
}

func azureBooks() *catalog.Catalog {
	return catalog.New([]*catalog.Edition{{Book: azure, Version: 1}, nextAzure()})
}

func TestARemovedPlanIsReportedOnceWithItsUsers(t *testing.T) {
	p10, p20 := entitlement.Placement{Plan: "p10"}, entitlement.Placement{Plan: "p20"}
	reasons := entitlement.CheckInUse(azure, nextAzure().Book, []entitlement.Placement{p20, p10, p20},
		[]entitlement.Placement{p20})
	expect(t, "reasons", reasons, "strands_data p20")
	if r := reasons[0]; r.Have != "2" || r.Limit != "1" {
		t.Errorf("got %s resources and %s subscriptions, want 2 and 1", r.Have, r.Limit)
	}
}

func TestAPlanThatAComingVersionRemovesCannotBeChosen(t *testing.T) {
	for plan, want := range map[billing.PlanID]string{"p10": "", "p20": "plan_closed p20"} {
		p := entitlement.Placement{Plan: plan}
		expect(t, string(plan), entitlement.CheckWithdrawal(azureBooks(), azure.Product, p, mayFirst.Add(-time.Hour)), want)
	}
}

func TestANewVersionMustReadAResourcesAttributes(t *testing.T) {
	for data, want := range map[string]string{`{"owners": 1}`: "", `{}`: "strands_data app"} {
		r := billing.Resource{ID: "app", Attributes: must(billing.ParseData(data))}
		expect(t, data, entitlement.CheckReadable(nextAzure(), r), want)
	}
}

func TestABookNeedsOnlyThePlansOfThePeriod(t *testing.T) {
	day := func(n int) time.Time { return mayFirst.AddDate(0, 0, n-1) }
	history := billing.History{{From: day(1), Plan: "p10"}, {From: day(2), Plan: "p20"}, {From: day(3), Plan: "p10"}}
	for _, c := range []struct {
		day    int
		region billing.RegionID
		want   bool
	}{{1, "", true}, {2, "", false}, {3, "", true}, {1, "mars", false}} {
		period := calendar.Period{Start: day(c.day), End: day(c.day + 1)}
		if err := entitlement.CheckPriceable(nextAzure().Book, c.region, history, period); (err == nil) != c.want {
			t.Errorf("day %d in %q: got %v", c.day, c.region, err)
		}
	}
}
