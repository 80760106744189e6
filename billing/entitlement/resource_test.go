package entitlement_test

import (
	"fmt"
	"testing"
	"time"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/catalog"
	"meterbook/billing/entitlement"
	"meterbook/billing/exact"
)

func TestAResourceHasItsRaisedLimitsWhileItsPlanExists(t *testing.T) {
	r := billing.Resource{Product: azure.Product, Plan: "p20"}
	raised := []billing.RaisedLimit{{Product: azure.Product, Plan: "p20", Name: "max_resources", Value: exact.Int(20000)}}
	if e := entitlement.Of(azureBooks(), r, raised, mayFirst.Add(-time.Hour)); *e.Terms.MaxResources != 20000 || len(e.Values) != 3 {
		t.Errorf("in April: got %d resources and the values %v", *e.Terms.MaxResources, e.Values)
	}
	if e := entitlement.Of(azureBooks(), r, raised, mayFirst); e.Terms != nil || e.Values != nil {
		t.Errorf("in May: got the plan %v and the values %v", e.Terms, e.Values)
	}
}

func TestReportedAttributesAreLaidOverTheStoredOnes(t *testing.T) {
	r := billing.Resource{ID: "app", Attributes: must(billing.ParseData(`{"jobs": 1, "runs_per_hour": 2}`))}
	for _, c := range []struct {
		reported string
		coming   []*catalog.Edition
		want     billing.Code
	}{
		{`{"jobs": 3}`, nil, ""},
		{`{"job": 3}`, nil, billing.Invalid},
		{`{"jobs": "many"}`, nil, billing.Invalid},
		{`{"jobs": 3}`, []*catalog.Edition{nextAzure()}, billing.Refused},
	} {
		merged, _, err := entitlement.MergeAttributes(azure, c.coming, r, must(billing.ParseData(c.reported)))
		if billing.CodeOf(err) != c.want || err == nil && merged["jobs"].Text+merged["runs_per_hour"].Text != "32" {
			t.Errorf("%s: got %v, %v", c.reported, merged, err)
		}
	}
	if r.Attributes["jobs"].Text != "1" {
		t.Error("the stored attributes were changed in place")
	}
}

func TestANewResourceNeedsTheCurrencyAnOpenRegionAndNoDebt(t *testing.T) {
	expect(t, "allowed", entitlement.CheckNewResource(azure, billing.Account{Currency: azure.Currency}, nil, nil), "")

	debtor := billing.Account{Currency: "XXX", Standing: billing.Standing{OverdueSince: mayFirst}}
	full := []billing.Reason{{Code: billing.MaxResources, Subject: "free"}}
	expect(t, "refused", entitlement.CheckNewResource(azure, debtor, &book.Region{ID: "old", Closed: true}, full),
		"other_currency azure-scheduler, region_closed old, max_resources free, account_overdue ")
}

func TestResourcesThatMoveTogetherCountEachOther(t *testing.T) {
	moving := []entitlement.Entitled{
		{Resource: billing.Resource{ID: "a"}, Values: attributes(`{}`)},
		{Resource: billing.Resource{ID: "b"}, Values: attributes(`{}`)},
	}
	for others, want := range map[int64]string{98: "[]", 99: "[b]", 100: "[a b]"} { // The plan takes 100.
		var refused []billing.ResourceID
		for _, r := range entitlement.CheckJoinTogether(azure, azure.Plan("standard"), others, moving) {
			refused = append(refused, r.Resource)
		}
		if got := fmt.Sprint(refused); got != want {
			t.Errorf("with %d others: got %s, want %s", others, got, want)
		}
	}
}

func TestOnlyALimitThatTheBookHasCanBeRaised(t *testing.T) {
	kept := billing.RaisedLimit{Product: "gone"}
	for _, c := range []struct {
		limit billing.RaisedLimit
		field string
	}{
		{billing.RaisedLimit{Product: azure.Product, Plan: "free", Name: "jobs"}, ""},
		{billing.RaisedLimit{Product: azure.Product, Plan: "free", Name: "max_resources"}, ""},
		{kept, ""},
		{billing.RaisedLimit{Product: "unknown"}, "product"},
		{billing.RaisedLimit{Product: azure.Product, Plan: "p30"}, "plan"},
		{billing.RaisedLimit{Product: azure.Product, Plan: "free", Name: "seats"}, "name"},
		{billing.RaisedLimit{Product: azure.Product, Plan: "free", Name: "jobs", Value: exact.Int(-1)}, "value"},
	} {
		err := entitlement.CheckRaised(azureBooks(), []billing.RaisedLimit{c.limit}, []billing.RaisedLimit{kept},
			time.Time{})
		if billing.FieldOf(err) != c.field {
			t.Errorf("%v: got %v, want an error in %q", c.limit, err, c.field)
		}
	}
}
