package messaging

import (
	"context"
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/db"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/txn"
)

// batchLease outlasts a batch of attempts. If the worker dies, they are made again after it.
const batchLease = 10 * time.Minute

// LeaseDeliveries returns up to limit of a channel's deliveries that are due, and hides them from other workers. Those
// of one address come oldest first. After a failure that is not permanent, skip the rest of that address:
// RecordDeliveryAttempt puts them back.
func (s *Service) LeaseDeliveries(ctx context.Context, channel notice.Channel, limit int) ([]notice.Delivery, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (leased []notice.Delivery, err error) {
		addresses, err := outbox.DueRecipients(o.Tx, channel, o.Now, limit)
		if err != nil {
			return nil, err
		}
		for i, address := range addresses {
			if len(leased) == limit || slices.Contains(addresses[:i], address) {
				continue
			}
			queue, err := leaseQueue(o, channel, address, limit-len(leased), batchLease)
			if err != nil {
				return nil, err
			}
			leased = append(leased, queue...)
		}
		return leased, nil
	})
}

// RecordDeliveryAttempt records an attempt to deliver a notice, and schedules a retry if it failed.
func (s *Service) RecordDeliveryAttempt(ctx context.Context, d notice.Delivery, failure error) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return recordAttempt(o, d, failure) })
}

// Deliveries returns a page of the outbox: all of it, or what is in one state.
func (s *Service) Deliveries(
	ctx context.Context, state notice.State, p billing.Paging,
) (billing.Page[notice.Delivery], error) {
	return txn.ReadAcrossAccounts(ctx, s.db, func(o *txn.Op) (billing.Page[notice.Delivery], error) {
		return outbox.Deliveries(o.Tx, state, p)
	})
}

// RetryDelivery makes a delivery that has not been sent due now.
func (s *Service) RetryDelivery(ctx context.Context, id notice.DeliveryID) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		found, err := outbox.Retry(o.Tx, id, o.Now)
		if err == nil && !found {
			return billing.Missing("unsent delivery", fmt.Sprint(id))
		}
		return err
	})
}

// RetryFailedDeliveries makes every failed delivery due now.
func (s *Service) RetryFailedDeliveries(ctx context.Context) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return outbox.RetryFailed(o.Tx, o.Now) })
}
