package subscriptions

import (
	"math"

	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/subscription"
	"meterbook/store/db"
)

// InsertOrder adds an order, and sets its id.
func InsertOrder(tx *db.Tx, o *subscription.Order) (err error) {
	o.ID, err = db.Insert[billing.OrderID](tx, "orders", `kind, subscription_id, account_id, product, version, plan,
		region, units, at, covers_start, covers_end, amount, tax, cash, credit, working`,
		o.Kind, o.Subscription, o.Account, o.Product, o.Version, o.Plan, o.Region, o.Units, o.At, o.Covers.Start,
		o.Covers.End, o.Amount, o.Tax, o.Cash, o.Credit, db.JSON(o.Working))
	return err
}

var orders = db.List[subscription.Order]{
	Select: `SELECT id, kind, subscription_id, account_id, product, version, plan, region, units, at, covers_start,
		covers_end, amount, tax, cash, credit, working FROM orders`,
	Columns: func(o *subscription.Order) []any {
		return []any{
			&o.ID, &o.Kind, &o.Subscription, &o.Account, &o.Product, &o.Version, &o.Plan, &o.Region, &o.Units, &o.At,
			&o.Covers.Start, &o.Covers.End, &o.Amount, &o.Tax, &o.Cash, &o.Credit, db.JSON(&o.Working),
		}
	},
	Order: []string{"id"},
	Key:   func(o subscription.Order) []int64 { return []int64{int64(o.ID)} },
}

// Order returns an order.
func Order(tx *db.Tx, id billing.OrderID) (subscription.Order, bool, error) {
	return db.One(tx, orders.Columns, orders.Select+` WHERE id = $1`, id)
}

// Orders returns a page of an account's orders: all, or one subscription's.
func Orders(
	tx *db.Tx, account billing.AccountID, of billing.SubscriptionID, p billing.Paging,
) (billing.Page[subscription.Order], error) {
	return orders.Page(tx, new(db.Where).And(`account_id = ?`, account).AndIf(of != "", `subscription_id = ?`, of), p)
}

// OrdersOfSamePlan returns the orders of an account's subscriptions that have the same plan and region as s.
func OrdersOfSamePlan(tx *db.Tx, s subscription.Subscription) ([]subscription.Order, error) {
	return db.All(tx, orders.Columns, orders.Select+` WHERE account_id = $1 AND subscription_id IN
		(SELECT id FROM subscriptions WHERE account_id = $1 AND product = $2 AND plan = $3 AND region = $4)`,
		s.Account, s.Product, s.Plan, s.Region)
}

// OrdersOverlapping returns an account's orders that were placed in a span, or that cover some of it.
func OrdersOverlapping(tx *db.Tx, account billing.AccountID, span calendar.Period) ([]subscription.Order, error) {
	return db.All(tx, orders.Columns, orders.Select+` WHERE account_id = $1
		AND (at >= $2 AND at < $3 OR covers_end > $2 AND covers_start < $3) ORDER BY id`, account, span.Start, span.End)
}

// OrdersOfProduct returns an account's orders of a product up to one, oldest first.
func OrdersOfProduct(
	tx *db.Tx, account billing.AccountID, product billing.ProductID, last billing.OrderID,
) ([]subscription.Order, error) {
	return db.All(tx, orders.Columns, orders.Select+` WHERE account_id = $1 AND product = $2 AND id <= $3 ORDER BY id`,
		account, product, last)
}

// LastOrder returns the id of an account's latest order of a product, or zero.
func LastOrder(tx *db.Tx, account billing.AccountID, product billing.ProductID) (billing.OrderID, error) {
	return db.Value[billing.OrderID](tx, `SELECT MAX(id) FROM orders WHERE account_id = $1 AND product = $2`,
		account, product)
}

// OrdersBefore returns the earlier orders of an order's subscription, oldest first.
func OrdersBefore(tx *db.Tx, o subscription.Order) ([]subscription.Order, error) {
	return db.All(tx, orders.Columns, orders.Select+` WHERE account_id = $1 AND subscription_id = $2 AND id < $3
		ORDER BY id`, o.Account, o.Subscription, o.ID)
}

// AllOrders returns a subscription's orders, oldest first.
func AllOrders(tx *db.Tx, account billing.AccountID, of billing.SubscriptionID) ([]subscription.Order, error) {
	return OrdersBefore(tx, subscription.Order{ID: math.MaxInt64, Account: account, Subscription: of})
}
