package accounting

import (
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/checkout"
	"meterbook/billing/payment"
	"meterbook/billing/subscription"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/settings"
	"meterbook/store/internal/subscriptions"
)

// decide works out what a choice takes, from what the account has now.
func (c *customer) decide(choice checkout.Choice) (d checkout.Decision, err error) {
	visible, err := c.VisibleCatalog()
	if err != nil {
		return d, err
	}
	e, err := visible.Choose(choice.Product, c.Now)
	if err != nil {
		return d, err
	}
	h, err := c.holdings(choice.Product)
	if err != nil {
		return d, err
	}
	h.Book = e.Book
	trials, err := subscriptions.Count(c.Tx, subscriptions.Filter{Account: c.account.ID, Product: e.Product, Trial: true})
	if err != nil {
		return d, err
	}
	return checkout.Decide(h, choice, trials > 0)
}

// carryOut does what a quote's decision takes, and fills in the rest of the quote. A dry run, which the caller must
// undo, moves no money and goes on as if what is due had been paid.
func (c *customer) carryOut(q *checkout.Quote, dryRun bool) (result checkout.Result, err error) {
	if t := q.TaxDetails; t != nil && (t.Country != c.account.Country || t.TaxID != c.account.TaxID) {
		if err := c.editAccount(func(a *billing.Account) { a.Country, a.TaxID = t.Country, t.TaxID }); err != nil {
			return result, err
		}
	}
	if q.Coupon != "" {
		if q.Redeemed, err = c.redeem(q.Coupon); err != nil {
			return result, err
		}
		if q.Held != nil { // The coupon's credit may have paid for it, and so changed what it refunds.
			held, err := subscriptions.Get(c.Tx, q.Held.ID)
			if err != nil {
				return result, err
			}
			q.Held = &held
		}
	}
	placed, err := c.orderSubscription(q.Decision, Consent{Preview: dryRun})
	if err != nil {
		return result, err
	}
	q.Order, q.After = placed.Order, placed.After
	if dryRun {
		if err := c.fund(q, placed); err != nil {
			return result, err
		}
	}
	if q.Action == checkout.Renew { // Its new term may start with another plan, and take back its resources.
		if err := c.startTerms([]subscription.Subscription{q.After}); err != nil {
			return result, err
		}
	}
	if q.ChangesTerm {
		if q.After, err = (RenewalEdit{Months: q.Months}).apply(c, q.After); err != nil {
			return result, err
		}
	}
	if err := c.checkCountry(q); err != nil {
		return result, err
	}
	result = checkout.Result{Order: q.Order.ID, Subscription: q.After.ID}
	result.Resources, err = c.placeResources(q.Decision)
	return result, err
}

// checkCountry refuses an order that will be taxed by the rules, until they know the buyer's country.
func (c *customer) checkCountry(q *checkout.Quote) error {
	plan := c.Catalog.At(q.Product, c.Now).Plan(q.Plan)
	if c.account.TaxCategory != "" || q.Action == checkout.Schedule || q.IsEmpty() || plan.IsFree() {
		return nil
	}
	rules, err := settings.TaxRules.Get(c.Tx)
	if err != nil {
		return err
	}
	err = rules.CheckCountry(c.account.Country)
	q.LacksCountry = err != nil
	return err
}

// orderSubscription does a decision's action.
func (c *customer) orderSubscription(d checkout.Decision, consent Consent) (q subscription.Quote, err error) {
	switch d.Action {
	case checkout.Buy:
		return c.purchase(Purchase{
			ID: billing.SubscriptionID(d.Plan), Account: c.account.ID, Product: d.Product, Plan: d.Plan, Region: d.Region,
			Units: d.Units, Months: d.Months, Auto: d.AutoRenew, Trial: d.Trial, Consent: consent,
		})
	case checkout.Change:
		return c.change(*d.Held, Change{Plan: d.Plan, Units: &d.Units, Consent: consent})
	case checkout.Schedule:
		q.After, err = RenewalEdit{Next: new(d.Held.ChangeTo(d.Selection()))}.apply(c, *d.Held)
		return q, err
	case checkout.Renew:
		return c.renewAs(d, consent)
	default:
		if d.Held != nil {
			q.After = *d.Held
		}
		return q, nil
	}
}

// renewAs buys a subscription's next term with the plan, units and renewal mode that were chosen.
func (c *customer) renewAs(d checkout.Decision, consent Consent) (q subscription.Quote, err error) {
	sub, err := c.scheduleChange(*d.Held, d.Held.ChangeTo(d.Selection()))
	if err != nil {
		return q, err
	}
	if q, err = c.priceRenewal(sub, d.Months); err != nil {
		return q, err
	}
	q.After.Renewal, q.After.RenewalMonths = subscription.Manual, 0
	if d.AutoRenew {
		q.After.Renewal, q.After.RenewalMonths = subscription.Auto, d.Months
	}
	err = c.placeOrder(&q, consent)
	return q, err
}

// fund works out how a previewed order is paid, and leaves the account as if it had been.
func (c *customer) fund(q *checkout.Quote, previewed subscription.Quote) error {
	stripe, err := loadStripe(c.Op)
	if err != nil {
		return err
	}
	plan := c.Catalog.At(q.Product, c.Now).Plan(q.Plan)
	if plan.NeedsFunds {
		if err := c.countUnbilled(); err != nil {
			return err
		}
	}
	cards := payment.Offer{Connected: stripe.Key != "", Range: stripe.Minimums.Range(c.account.Currency)}
	q.Funding = q.Fund(c.account.Account, plan, q.Order.Amount, previewed.Short, cards)
	c.account.Standing.OverdueSince = time.Time{}
	switch q.Action {
	case checkout.Buy:
		return c.insertSubscription(q.After)
	case checkout.Change, checkout.Renew:
		return c.saveSubscription(q.After)
	default:
		return nil
	}
}

// placeResources moves and creates a decision's resources, and returns those that it concerns.
func (c *customer) placeResources(d checkout.Decision) ([]billing.ResourceID, error) {
	ids := slices.Clone(d.Targets.Existing)
	for _, r := range d.Following {
		if !slices.Contains(ids, r.ID) {
			ids = append(ids, r.ID)
		}
	}
	for _, r := range d.Moving {
		if err := c.editResource(r.ID, func(c *customer, r *resources.Row) error {
			return c.changePlan(r, d.Plan, nil)
		}); err != nil {
			return nil, err
		}
	}
	n := d.Targets.New
	if n == nil {
		return ids, nil
	}
	if err := billing.CheckName("name", n.Name); err != nil {
		return nil, err
	}
	id, err := c.createResource(NewResource{
		ID: billing.ResourceID(n.Name), Account: c.account.ID, Product: d.Product, Plan: d.Plan, Region: d.Region,
		Attributes: n.Data(),
	})
	return append(ids, id), err
}
