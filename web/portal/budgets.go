package portal

import (
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"meterbook/billing"
	"meterbook/billing/budget"
	"meterbook/billing/explore"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

func mountBudgets(r *page.Router) {
	r.GET("/budgets", page.CustomerSees, listBudgets)
	r.POST("/budgets", page.CustomerActs, setBudget)
	r.POST("/budgets/remove", page.CustomerActs, removeBudget)
}

func listBudgets(c *page.Context) error {
	usage, err := c.LiveUsage(c.Account, explore.Thorough)
	if err != nil {
		return err
	}
	return c.Show(view.BudgetsPage(c.Page, usage.Budgets))
}

func parseBudget(c *page.Context) (b budget.Budget, err error) {
	b = budget.Budget{
		Product: page.Field[billing.ProductID](c, "product"), Forecast: c.Text("forecast") != "", Stop: c.Text("stop") != "",
	}
	if b.Amount, err = c.Money("amount"); err != nil {
		return b, err
	}
	isSeparator := func(r rune) bool { return strings.ContainsRune(" ,;、%", r) }
	for text := range strings.FieldsFuncSeq(norm.NFKC.String(c.Text("percents")), isSeparator) {
		percent, err := strconv.ParseInt(text, 10, 64)
		if err != nil {
			return b, billing.Invalidf("percents", "must be whole numbers, like 50, 80, 100")
		}
		b.Percents = append(b.Percents, percent)
	}
	return b, nil
}

func setBudget(c *page.Context) error {
	b, err := parseBudget(c)
	if err == nil {
		err = c.Store.SetBudget(c.Ctx, c.Account, b)
	}
	if err != nil {
		return c.Again(err, listBudgets)
	}
	return c.Done("/budgets", "saved")
}

func removeBudget(c *page.Context) error {
	if err := c.Store.RemoveBudget(c.Ctx, c.Account, page.Field[billing.ProductID](c, "product")); err != nil {
		return err
	}
	return c.Done("/budgets", "budget.removed")
}
