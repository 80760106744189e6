package admin_test

import (
	"net/http"
	"testing"

	"meterbook/billing"
	"meterbook/web/internal/fixture"
)

func TestStaffKeepTheTaxRulesAndSeeWhyOneApplies(t *testing.T) {
	s, owner := fixture.Warehouse(t, "0")
	staff := s.SignIn(s.Admit("", billing.Billing))
	empty := staff.Get("/admin/tax-rules").Want(http.StatusOK, "No tax rules")
	empty.Press("Add the rule", "countries", "DE, UK").Want(422, `Countries has the unknown country`)
	empty.Press("Add the rule", "tax_rate", "5", "tax_category", "exempt").Want(422, "must be 0 unless")
	one := empty.Press("Add the rule", "countries", "fr, de", "tax_rate", "20").Want(http.StatusOK, "Germany, France")
	empty.Press("Add the rule", "countries", "fr, de", "tax_rate", "20").Want(422, "The rules have changed")
	one.Press("Add the rule", "countries", "FR", "has_tax_id", "with", "tax_category", "reverse_charge").
		Want(http.StatusOK, "Never reached").Press("Up").Want(http.StatusOK, "1 France With a tax ID")

	s.SignIn(owner).Get("/settings").Press("Save the details", "country", "FR").Want(http.StatusOK, "Tax rate 20%")
	terms := staff.Get("/admin/customers/acme/terms")
	terms.Follow("By the tax rules: 20%").
		Want(http.StatusOK, "Their country is France. They have no tax ID.", "Rule 1 covers the country, but only buyers with a tax ID.",
			"Rule 2 is the first that matches: 20%.").
		Press("Explain", "account", "nobody").Want(http.StatusOK, "matches no customer")

	staff.Get("/admin/tax-rules?rule=2").Press("Save", "tax_rate", "21").Want(http.StatusOK, "21%")
	terms.Press("Save", "payment_days", "30").Want(http.StatusOK, "21% tax · Pays within 30 days")
	terms.Press("Save", "tax_rate", "0")
	staff.Get("/admin/tax-rules?account=acme").Want(http.StatusOK, "They have a rate of their own").
		Press("Remove").Press("Remove").Want(http.StatusOK, "No tax rules")
}
