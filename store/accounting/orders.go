package accounting

import (
	"cmp"
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/entitlement"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/subscription"
	"meterbook/billing/wallet"
	"meterbook/store/db"
	"meterbook/store/internal/idempotency"
	"meterbook/store/internal/subscriptions"
	"meterbook/store/internal/txn"
	"meterbook/store/messaging"
)

// Consent is what the buyer has agreed to, and how the order is to be run.
type Consent struct {
	Preview bool               // Price it and change nothing. A short balance is then no refusal.
	Amount  *money.Amount      // The price that was shown, if one was.
	Expiry  time.Time          // The new expiry that was shown, if it must not move.
	Key     txn.IdempotencyKey `json:"-"`
}

// placeOrder runs one of the orders below as an operation.
func placeOrder(ctx context.Context, s *Service, request idempotency.Request, consent Consent, place func(*txn.Op) (subscription.Quote, error)) (subscription.Quote, error) {
	if consent.Preview {
		return txn.Transact(ctx, s.db, db.DryRun, place)
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) (subscription.Quote, error) {
		quotes, err := txn.IdempotentOrders(o, consent.Key, request, func() ([]subscription.Quote, error) {
			q, err := place(o)
			return []subscription.Quote{q}, err
		})
		if err != nil {
			return subscription.Quote{}, err
		}
		return quotes[0], nil
	})
}

// Purchase asks for a new subscription. An empty region is the book's first.
type Purchase struct {
	ID      billing.SubscriptionID
	Account billing.AccountID
	Product billing.ProductID
	Plan    billing.PlanID
	Region  billing.RegionID
	Units   int64
	Months  int
	Auto    bool // Renew it automatically, for the same term.
	Consent
}

// Purchase buys units for a term. For a customer the id is generated, and only starts with the one given.
func (s *Service) Purchase(ctx context.Context, p Purchase) (subscription.Quote, error) {
	ctx = txn.ForCustomers(ctx)
	if err := cmp.Or(billing.CheckID("id", p.ID), billing.CheckName("account", p.Account), billing.CheckName("plan", p.Plan)); err != nil {
		return subscription.Quote{}, err
	}
	return placeOrder(ctx, s, p.request(), p.Consent, func(o *txn.Op) (subscription.Quote, error) {
		return withCustomerResult(o, p.Account, func(c *customer) (subscription.Quote, error) { return c.purchase(p) })
	})
}

func (c *customer) purchase(p Purchase) (q subscription.Quote, err error) {
	e, err := c.Catalog.Choose(p.Product, c.Now)
	if err != nil {
		return q, err
	}
	if _, err := e.ChoosePlan(p.Plan); err != nil {
		return q, err
	}
	region, err := e.ChooseRegion(p.Region)
	if err != nil {
		return q, err
	}
	if c.Actor.IsCustomer() {
		p.ID = generatedID[billing.SubscriptionID](string(p.ID))
	}
	if other, err := subscriptions.Get(c.Tx, p.ID); billing.CodeOf(err) != billing.NotFound {
		return q, cmp.Or(err, idInUse(c, "a subscription", p.ID, other.Account))
	}
	placement := entitlement.Placement{Plan: p.Plan, Region: region.ID}
	if err := billing.Refuse(append(entitlement.CheckCurrency(e.Book, c.account.Account), Lasting(c.Op, p.Product, placement, c.Now)...)...); err != nil {
		return q, err
	}
	sub := subscription.Subscription{ID: p.ID, Account: p.Account, Product: p.Product, Plan: p.Plan, Region: region.ID, Units: p.Units}
	if q, err = c.pricing(p.Product).Purchase(sub, p.Months); err != nil {
		return q, err
	}
	if p.Auto {
		q.After.Renewal, q.After.RenewalMonths = subscription.Auto, p.Months
	}
	return q, c.order(&q, p.Consent)
}

func (c *customer) pricing(product billing.ProductID) subscription.Pricing {
	return subscription.Pricing{Book: c.Catalog.At(product, c.Now).Book, Terms: c.account.Terms, Now: c.Now}
}

// order checks a quote against the buyer's consent and balance, and pays it.
// The account is locked, so no other order can spend the same money.
func (c *customer) order(q *subscription.Quote, consent Consent) error {
	q.Order.Version = c.Catalog.At(q.Order.Product, c.Now).Version
	return c.orderAt(q, consent, c.Now)
}

// orderAt is order with the credit that was valid when the order fell due.
func (c *customer) orderAt(q *subscription.Quote, consent Consent, dueAt time.Time) error {
	o := &q.Order
	cash, credit, short := c.wallet.SplitAt(o.Amount, dueAt)
	q.Pay(cash, credit)
	switch q.Short = short; {
	case consent.Amount != nil && *consent.Amount != o.Amount:
		return billing.Refuse(billing.Because(billing.PriceMoved, "the price is now %s, not %s", o.Amount, *consent.Amount).
			About("amount", consent.Amount.String(), o.Amount.String()))
	case !consent.Expiry.IsZero() && !consent.Expiry.Equal(q.After.ExpiresAt):
		return billing.Refuse(billing.Because(billing.PriceMoved, "the subscription has changed: it would now run until %s",
			q.After.ExpiresAt.Format(time.RFC3339)).About("expiry", "", ""))
	case consent.Preview:
		return nil
	case short > 0:
		return billing.Refuse(billing.Because(billing.BalanceShort, "the order costs %s, and the balance is %s short", o.Amount, short).
			About("amount", o.Amount.String(), short.String()))
	}
	if err := c.saveSubscription(q.After, o.Kind == subscription.Purchase); err != nil {
		return err
	}
	return c.pay(o, dueAt)
}

func (c *customer) pay(o *subscription.Order, dueAt time.Time) error {
	if err := subscriptions.InsertOrder(c.Tx, o); err != nil {
		return err
	}
	price := wallet.Price{Total: o.Amount, Tax: o.Tax}
	if err := c.earn(o.Product, o.At, price); err != nil {
		return err
	}
	e := wallet.Entry{Kind: wallet.Order, Order: o.ID, Postings: c.wallet.ChargeOrderAt(price, dueAt)}
	if o.Kind == subscription.Downgrade {
		e.Kind = wallet.Refund
	}
	if _, err := c.post(e); err != nil {
		return err
	}
	if o.Kind == subscription.Renewal {
		facts := notice.Facts{Product: o.Product, Subscription: o.Subscription, Amount: o.Amount, Date: o.Covers.End, Order: o.ID}
		if _, err := c.tell(notice.Renewed, facts); err != nil {
			return err
		}
	}
	if o.Working.Automatic {
		return nil // Whoever's request happened to run the review did not order it.
	}
	return c.Audit("subscription."+billing.Action(o.Kind), o.Account, string(o.Subscription), "%s, %s %s", o.ID, o.Amount, c.account.Currency)
}

// saveSubscription writes a subscription. Every change of one passes through here.
func (c *customer) saveSubscription(s subscription.Subscription, isNew bool) error {
	if err := messaging.EmitSubscriptionWebhook(c.Op, s, isNew); err != nil {
		return err
	}
	if c.stale = true; !isNew {
		return subscriptions.Save(c.Tx, s)
	}
	if free, err := subscriptions.Insert(c.Tx, s); err != nil || !free {
		return cmp.Or(err, idTaken("a subscription", s.ID))
	}
	return nil
}
