package accounting

import (
	"cmp"
	"context"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/readings"
	"meterbook/store/internal/resources"
	"meterbook/store/internal/txn"
	"meterbook/store/internal/usage"
	"meterbook/store/metering"
)

// VoidEvent takes a wrongly reported event out of rating, and has its period rated again. Its id cannot be reused.
// Voiding it again changes nothing.
func (s *Service) VoidEvent(ctx context.Context, source billing.Source, id billing.EventID, reason string) error {
	if err := billing.CheckRequiredText("reason", reason); err != nil {
		return err
	}
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		record, found, err := o.Events.Find(source, id)
		if err != nil || !found {
			return cmp.Or(err, billing.Missing("event", id))
		}
		r, err := resources.OfRecord(o.Tx, record)
		if err != nil || record.Voided {
			return err
		}
		return withCustomer(o, r.Account, func(c *customer) error {
			if err := metering.CheckVoidable(c.Op, r, record.Time); err != nil {
				return err
			}
			if voided, err := usage.Void(c.Tx, record.Seq, c.Now, reason); err != nil || !voided {
				return err
			}
			if err := readings.Discard(c.Tx, r.Seq); err != nil {
				return err
			}
			if err := resources.Touch(c.Tx, r.Seq); err != nil {
				return err
			}
			// It may have set a level, so later periods are rated again too.
			if err := c.rateFrom(r.Product, record.Time); err != nil {
				return err
			}
			return c.Audit("event.void", r.Account, string(id), "%s", reason)
		})
	})
}
