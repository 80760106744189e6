package subscriptions

import (
	"fmt"

	"meterbook/billing/subscription"
	"meterbook/store/db"
)

// recoverPrices gives each term that format 9 stored the price that its orders show. The next Save keeps them.
func recoverPrices(tx *db.Tx, subs []subscription.Subscription) error {
	for i, s := range subs {
		if !s.Paid.LacksPrices() {
			continue
		}
		placed, err := AllOrders(tx, s.Account, s.ID)
		if err != nil {
			return fmt.Errorf("read the orders of the subscription %s: %w", s.ID, err)
		}
		subs[i].Paid.RecoverPrices(placed)
	}
	return nil
}
