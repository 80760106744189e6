package portal

import (
	"cmp"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	view "meterbook/views/portal"
	"meterbook/web/page"
)

// chosenPrepaid is the plan that the form names, or the first on offer; nil if there is none.
func chosenPrepaid(c *page.Context) (*book.Book, *book.Plan) {
	b := chosenBook(c, view.Prepaid(c.Page))
	if b == nil {
		return nil, nil
	}
	if plan := b.Plan(page.Field[billing.PlanID](c, "plan")); plan != nil && plan.Prepaid != nil {
		return b, plan
	}
	return b, view.FirstPrepaid(b)
}

func purchase(c *page.Context, consent accounting.Consent) (subscription.Quote, error) {
	b, plan := chosenPrepaid(c)
	if plan == nil {
		return subscription.Quote{}, billing.Missing("prepaid plan", c.Text("plan"))
	}
	units, errUnits := c.Whole("units", plan.Prepaid.Minimum)
	months, errMonths := c.Whole("months", int64(b.Renewal.Months[0]))
	if err := cmp.Or(errUnits, errMonths); err != nil {
		return subscription.Quote{}, err
	}
	return c.Store.Purchase(c.Ctx, accounting.Purchase{
		ID: "sub", Account: c.Account, Product: b.Product, Plan: plan.ID,
		Region: page.Field[billing.RegionID](c, "region"), Units: units, Months: int(months),
		Auto: c.Text("auto") != "", Consent: consent,
	})
}

func buyForm(c *page.Context) error {
	b, plan := chosenPrepaid(c)
	if plan == nil {
		return c.Show(view.BuyPage(c.Page, nil, nil, view.Offer{}))
	}
	q, err := purchase(c, accounting.Consent{Preview: true})
	o, err := offer(c, []subscription.Quote{q}, err, "product", "plan", "region", "units", "months", "auto")
	if err != nil {
		return err
	}
	return c.Show(view.BuyPage(c.Page, b, plan, o))
}

func buy(c *page.Context) error { return placeOrder(c, purchase, buyForm) }
