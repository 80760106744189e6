package admin

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"meterbook/billing"
	"meterbook/billing/tax"
	view "meterbook/views/admin"
	"meterbook/web/page"
)

func mountTaxRules(r *page.Router) {
	r.GET(view.TaxRulesPath, page.StaffSees, showTaxRules)
	r.POST(view.TaxRulesPath, page.StaffBills, saveTaxRule)
	r.POST(view.TaxRulesPath+"/:number", page.StaffBills, moveOrRemoveTaxRule)
}

func showTaxRules(c *page.Context) (err error) {
	var t view.TaxRules
	if t.Rules, err = c.Store.TaxRules(c.Ctx); err != nil {
		return err
	}
	if t.Tally, err = c.Store.TallyTaxRules(c.Ctx, t.Rules); err != nil {
		return err
	}
	t.Editing = ruleNumber(c.Text("rule"), t.Rules)
	if id := page.Field[billing.AccountID](c, "account"); id != "" {
		t.Checked, err = c.Store.Account(c.Ctx, id)
		if billing.CodeOf(err) == billing.NotFound {
			c.SetFormError(billing.Invalidf("account", "matches no customer"))
		} else if err != nil {
			return err
		}
	}
	return c.Show(view.TaxRulesPage(c.Page, t))
}

// ruleNumber reads the number of one of the rules, which count from 1. Any other text gives 0.
func ruleNumber(text string, rules tax.Rules) int {
	if n, err := strconv.Atoi(text); err == nil && n > 0 && n <= len(rules) {
		return n
	}
	return 0
}

func readTaxRule(c *page.Context) (r tax.Rule, err error) {
	r.TaxID = page.Field[tax.IDCondition](c, "has_tax_id")
	r.Category = page.Field[billing.TaxCategory](c, "tax_category")
	isSeparator := func(r rune) bool { return unicode.IsSpace(r) || unicode.IsPunct(r) }
	for code := range strings.FieldsFuncSeq(c.Text("countries"), isSeparator) {
		r.Countries = append(r.Countries, billing.Country(code))
	}
	if r.Rate, err = c.Percent("tax_rate"); err != nil {
		return r, err
	}
	return r.Checked("")
}

func saveTaxRule(c *page.Context) error {
	rule, err := readTaxRule(c)
	if err != nil {
		return c.Again(err, showTaxRules)
	}
	return editTaxRules(c, func(rules tax.Rules) tax.Rules {
		if n := ruleNumber(c.Text("rule"), rules); n > 0 {
			return slices.Replace(rules, n-1, n, rule)
		}
		return append(rules, rule)
	})
}

func moveOrRemoveTaxRule(c *page.Context) error {
	return editTaxRules(c, func(rules tax.Rules) tax.Rules {
		switch i, action := ruleNumber(c.Param("number"), rules)-1, c.Text("action"); {
		case i < 0:
		case action == "remove":
			return slices.Delete(rules, i, i+1)
		case action == "up" && i > 0:
			rules[i-1], rules[i] = rules[i], rules[i-1]
		case action == "down" && i < len(rules)-1:
			rules[i+1], rules[i] = rules[i], rules[i+1]
		}
		return rules
	})
}

// editTaxRules changes the rules, unless they differ from those that the form showed, as after a double click.
func editTaxRules(c *page.Context, edit func(tax.Rules) tax.Rules) error {
	if _, err := c.Store.EditTaxRules(c.Ctx, func(rules tax.Rules) (tax.Rules, error) {
		if view.TaxRulesStamp(rules) != c.Text("stamp") {
			return nil, billing.Invalidf("", "the rules have changed since this page was shown; check them and try again")
		}
		return edit(rules), nil
	}); err != nil {
		return c.Again(err, showTaxRules)
	}
	return c.Done(view.TaxRulesPath, "saved")
}
