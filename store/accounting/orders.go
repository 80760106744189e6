package accounting

import (
	"cmp"
	"context"
	"time"

	"meterbook/billing"
	"meterbook/billing/money"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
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
	Preview bool               // Price it and change nothing, even if the balance is too low.
	Amount  *money.Amount      // The price that was shown, if one was.
	Expiry  time.Time          // The new expiry that was shown, if it must not move.
	Key     txn.IdempotencyKey `json:"-"`
}

// runOrder runs a function that places one order: as a dry run for a preview, and otherwise once for its idempotency key.
func (s *Service) runOrder(
	ctx context.Context, request idempotency.Request, consent Consent, place func(*txn.Op) (subscription.Quote, error),
) (subscription.Quote, error) {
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

// withSubscription locks a subscription's account, and runs a change on the subscription as it is by then.
func withSubscription[T any](
	o *txn.Op, id billing.SubscriptionID, change func(*customer, subscription.Subscription) (T, error),
) (T, error) {
	unlocked, err := o.Subscription(id)
	if err != nil {
		return *new(T), err
	}
	return withCustomerResult(o, unlocked.Account, func(c *customer) (T, error) {
		sub, err := o.Subscription(id)
		if err != nil {
			return *new(T), err
		}
		return change(c, sub)
	})
}

// pricing returns what prices the account's orders of a product now.
func (c *customer) pricing(product billing.ProductID) subscription.Pricing {
	return subscription.Pricing{
		Book: c.Catalog.At(product, c.Now).Book, Terms: c.account.Terms, Now: c.Now, Coupons: &c.account.Coupons,
	}
}

// placeOrder checks a quote against the buyer's consent and balance, and pays it. The account is locked, so no other
// order can spend the same money.
func (c *customer) placeOrder(q *subscription.Quote, consent Consent) error {
	q.Order.Version = c.Catalog.At(q.Order.Product, c.Now).Version
	return c.placeOrderDueAt(q, consent, c.Now)
}

// placeOrderDueAt places an order that can also use the credit which was valid when it fell due.
func (c *customer) placeOrderDueAt(q *subscription.Quote, consent Consent, dueAt time.Time) error {
	cash, credit, short := c.orderWallet().SplitAt(q.Order.Amount, dueAt)
	q.Pay(cash, credit)
	q.Short = max(short-c.overdraft, 0)
	if err := q.CheckConsent(consent.Amount, consent.Expiry); err != nil || consent.Preview {
		return err
	}
	if err := q.CheckFunds(); err != nil {
		return err
	}

	save := c.saveSubscription
	if q.Order.Kind == subscription.Purchase {
		save = c.insertSubscription
	}
	if err := save(q.After); err != nil {
		return err
	}
	return c.postOrder(&q.Order, dueAt)
}

// postOrder stores an order, and posts it to the ledger.
func (c *customer) postOrder(o *subscription.Order, dueAt time.Time) error {
	if err := subscriptions.InsertOrder(c.Tx, o); err != nil {
		return err
	}
	// A term that is bought ahead needs no entry: the queue follows a billing month to its end.
	if from := o.TakesEffectAt(); !from.After(c.Now) && c.Catalog.Latest(o.Product).UsesBillingMonths() {
		if err := c.rateFrom(o.Product, from); err != nil {
			return err
		}
	}
	price := wallet.Price{Total: o.Amount, Tax: o.Tax}
	if err := c.recordRevenue(o.Product, o.At, price); err != nil {
		return err
	}
	if o.Amount < 0 {
		if err := c.prepareRefund(*o); err != nil {
			return err
		}
	}
	entry := wallet.Entry{Kind: wallet.Order, Order: o.ID, Postings: c.wallet.PayOrder(o.ID, price, dueAt)}
	if o.Kind == subscription.Downgrade {
		entry.Kind = wallet.Refund
	}
	if _, err := c.post(entry); err != nil {
		return err
	}
	if o.Kind == subscription.Renewal {
		if _, err := c.notify(notice.Renewed, overdue.RenewedFacts(*o)); err != nil {
			return err
		}
	}
	if o.Working.Automatic {
		return nil // Whoever's request happened to run dunning did not order it.
	}
	return c.Audit("subscription."+billing.Action(o.Kind), o.Account, string(o.Subscription),
		"%s, %s %s", o.ID, o.Amount, c.account.Currency)
}

// prepareRefund lets an order's refund undo the write-offs of its subscription's orders, and then cancel their debts.
func (c *customer) prepareRefund(o subscription.Order) error {
	earlier, err := subscriptions.OrdersBefore(c.Tx, o)
	if err != nil {
		return err
	}
	withheld, err := c.withholding(-o.Amount, func() ([]wallet.Entry, error) { return c.entriesOf(earlier) })
	if err != nil {
		return err
	}
	if err := c.postWithheld(wallet.Entry{Kind: wallet.RefundWithheld, Note: o.ID.String()}, withheld); err != nil {
		return err
	}
	ids := make([]billing.OrderID, len(earlier))
	for i, e := range earlier {
		ids[i] = e.ID
	}
	c.wallet.CancelOrderDebts(ids, -o.Amount-withheld.Total())
	return nil
}

// insertSubscription stores a new subscription, with its webhook.
func (c *customer) insertSubscription(s subscription.Subscription) error {
	if err := messaging.EmitSubscriptionWebhook(c.Op, s, true); err != nil {
		return err
	}
	c.needsDunning = true
	if inserted, err := subscriptions.Insert(c.Tx, s); err != nil || !inserted {
		return cmp.Or(err, errIDTaken("a subscription", s.ID))
	}
	return nil
}

// saveSubscription stores a changed subscription, with its webhook. Every change of one passes through here.
func (c *customer) saveSubscription(s subscription.Subscription) error {
	if err := messaging.EmitSubscriptionWebhook(c.Op, s, false); err != nil {
		return err
	}
	c.needsDunning = true
	return subscriptions.Save(c.Tx, s)
}
