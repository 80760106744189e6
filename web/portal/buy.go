package portal

import (
	"cmp"
	"fmt"
	"slices"

	"meterbook/billing"
	"meterbook/billing/book"
	"meterbook/billing/subscription"
	"meterbook/store/accounting"
	view "meterbook/views/portal"
	"meterbook/views/ui"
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
	p := accounting.Purchase{
		ID: "sub", Account: c.Account, Product: b.Product, Plan: cmp.Or(page.Field[billing.PlanID](c, "plan"), plan.ID),
		Region: cmp.Or(page.Field[billing.RegionID](c, "region"), view.ChosenRegion(c.Page, b)),
		Units:  units, Months: int(months), Auto: c.Text("auto") != "", Trial: c.Text("trial") != "", Consent: consent,
	}
	if c.Page.InConsole() {
		p.ID = page.Field[billing.SubscriptionID](c, "id")
	}
	if moving := page.Fields[billing.ResourceID](c, "resources"); len(moving) > 0 {
		p.Resources = &moving
	}
	return c.Store.Purchase(c.Ctx, p)
}

// LoadPurchase loads what the form that buys a subscription shows. The plan is nil if nothing prepaid is on offer.
func LoadPurchase(c *page.Context) (b *book.Book, plan *book.Plan, o view.Offer, err error) {
	if b, plan = chosenPrepaid(c); plan == nil {
		return nil, nil, o, nil
	}
	trials, errTrials := c.Store.CountSubscriptions(c.Ctx,
		accounting.SubscriptionFilter{Account: c.Account, Product: b.Product, Trial: true})
	movable, errMovable := movableResources(c, b, plan)
	if err := cmp.Or(errTrials, errMovable, suggestID(c, b.Product)); err != nil {
		return nil, nil, o, err
	}
	canTry := plan.Prepaid.Trial > 0 && trials == 0

	// The form can still carry the fields of the plan or region that was chosen before.
	typed := c.Page.Typed
	typed.Set("plan", string(plan.ID))
	if !canTry {
		typed.Del("trial")
	}
	if plan.Prepaid.IsFlat() {
		typed.Del("units")
	}
	typed["resources"] = slices.DeleteFunc(typed["resources"], func(id string) bool {
		return !slices.ContainsFunc(movable, func(r billing.Resource) bool { return string(r.ID) == id })
	})

	q, err := purchase(c, accounting.Consent{Preview: true})
	o, err = offer(c, []subscription.Quote{q}, err,
		"id", "product", "plan", "region", "units", "months", "auto", "trial", "resources")
	o.CanTry, o.Movable = canTry, movable
	return b, plan, o, err
}

// movableResources returns the account's newest resources that a purchase could move onto a plan.
func movableResources(c *page.Context, b *book.Book, plan *book.Plan) ([]billing.Resource, error) {
	live, err := c.Store.Resources(c.Ctx, accounting.ResourceFilter{Account: c.Account, Product: b.Product, Live: true},
		billing.Paging{Limit: billing.MaxPageSize, NewestFirst: true})
	const listed = 12 // A link can tick any other.
	region, ticked := view.ChosenRegion(c.Page, b), page.Fields[billing.ResourceID](c, "resources")
	var movable []billing.Resource
	for _, r := range live.Items {
		canMove := r.Plan != plan.ID && r.Region == region && (c.Page.InConsole() || !b.Plan(r.Plan).Private)
		if canMove && (len(movable) < listed || slices.Contains(ticked, r.ID)) {
			movable = append(movable, r)
		}
	}
	return movable, err
}

// suggestID fills in the id of a subscription that the staff buy. A customer's is generated.
func suggestID(c *page.Context, product billing.ProductID) error {
	if !c.Page.InConsole() || c.Page.Typed.Has("id") {
		return nil
	}
	n, err := c.Store.CountSubscriptions(c.Ctx, accounting.SubscriptionFilter{Account: c.Account, Product: product})
	c.Page.Typed.Set("id", fmt.Sprintf("%s-%s-%d", c.Account, product, n+1))
	return err
}

// buyInCheckout sends a link to the form on to the checkout, which takes the same parameters.
func buyInCheckout(c *page.Context) error {
	b, plan := chosenPrepaid(c)
	if plan == nil {
		return c.GoTo("/pricing")
	}
	return c.GoTo(ui.Link("/checkout", c.Page.Typed, "product", string(b.Product), "plan", string(plan.ID), "separate", "on"))
}

func buyForm(c *page.Context) error {
	b, plan, o, err := LoadPurchase(c)
	if err != nil {
		return err
	}
	return c.Show(view.BuyPage(c.Page, b, plan, o))
}

// Buy buys a subscription for the request's account, or shows the form again.
func Buy(c *page.Context, form page.Handler) error { return placeOrder(c, purchase, form) }
