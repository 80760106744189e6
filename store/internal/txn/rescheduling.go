package txn

import (
	"context"
	"fmt"

	"meterbook/store/db"
	"meterbook/store/internal/accounts"
)

// FinishRescheduling makes dunning due for the accounts that a new price book has not reached yet.
func (d *DB) FinishRescheduling(ctx context.Context) error {
	more, err := Read(ctx, d, func(o *Op) (bool, error) { return accounts.IsRescheduling(o.Tx) })
	for more && err == nil {
		more, err = Transact(ctx, d, db.WriteAlone, func(o *Op) (bool, error) {
			return accounts.ContinueRescheduling(o.Tx, o.Now)
		})
	}
	if err != nil {
		return fmt.Errorf("reschedule dunning for a new price book: %w", err)
	}
	return nil
}
