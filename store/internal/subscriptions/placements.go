package subscriptions

import (
	"meterbook/billing"
	"meterbook/billing/calendar"
	"meterbook/billing/entitlement"
	"meterbook/store/db"
)

// PlacementsIn returns each plan and region that a product's orders have paid for in a span, once for each
// subscription. It counts only the subscriptions that were written after a revision.
func PlacementsIn(
	tx *db.Tx, product billing.ProductID, span calendar.Period, revision int64,
) ([]entitlement.Placement, error) {
	return db.All(tx, func(p *entitlement.Placement) []any { return []any{&p.Plan, &p.Region} },
		`SELECT o.plan, o.region FROM orders o JOIN subscriptions s ON s.id = o.subscription_id
		WHERE o.product = $1 AND o.covers_end >= $2 AND o.covers_start < $3 AND s.revision > $4
		GROUP BY s.id, o.plan, o.region ORDER BY s.id, o.plan`, product, span.Start, span.End, revision)
}
