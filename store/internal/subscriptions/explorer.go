package subscriptions

import (
	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/subscription"
	"meterbook/store/db"
)

// OrdersOverlapping returns an account's orders that were placed in a span, or that cover some of it.
func OrdersOverlapping(tx *db.Tx, account billing.AccountID, span calendar.Period) ([]subscription.Order, error) {
	return db.All(tx, orders.Columns, orders.Select+` WHERE account_id = $1
		AND (at >= $2 AND at < $3 OR covers_end > $2 AND covers_start < $3) ORDER BY id`, account, span.Start, span.End)
}
