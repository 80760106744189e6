package messaging

import (
	"context"

	"meterbook/billing/notice"
	"meterbook/store/db"
	"meterbook/store/internal/channels"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/txn"
)

// RecordChatAccepted is RecordChatAttempt for a message that the provider has only queued, under an id of its own. It
// counts as sent once RecordReceipt says that it was delivered.
func (s *Service) RecordChatAccepted(ctx context.Context, t notice.Target, d notice.Delivery, messageID string) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		accepted := d
		accepted.Accept(messageID, o.Now)
		if err := outbox.Save(o.Tx, accepted); err != nil {
			return err
		}
		return channels.FinishLease(o.Tx, t.ID, "", txn.RealTime().Add(t.Channel.Gap()))
	})
}

// LeaseReceipts returns some accepted deliveries to ask the provider about, and hides them from other workers.
func (s *Service) LeaseReceipts(ctx context.Context, limit int) ([]notice.Delivery, error) {
	// Looking first keeps an idle outbox from taking the write lock.
	due, err := txn.Read(ctx, s.db, func(o *txn.Op) ([]notice.Delivery, error) {
		return outbox.DueReceipts(o.Tx, o.Now, limit)
	})
	if err != nil || len(due) == 0 {
		return nil, err
	}
	return txn.Write(ctx, s.db, func(o *txn.Op) (leased []notice.Delivery, err error) {
		for _, d := range due {
			won, err := outbox.Lease(o.Tx, d, o.Now, o.Now.Add(attemptLease))
			if err != nil {
				return nil, err
			}
			if won {
				leased = append(leased, d)
			}
		}
		return leased, nil
	})
}

// RecordReceipt records what became of an accepted delivery. A failure is also shown on the customer's channel.
func (s *Service) RecordReceipt(ctx context.Context, d notice.Delivery, r notice.Receipt) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		confirmed := d
		confirmed.Confirm(r, o.Now)
		if err := outbox.Save(o.Tx, confirmed); err != nil || confirmed.State != notice.Failed {
			return err
		}
		return channels.SetError(o.Tx, d.Target, confirmed.Error)
	})
}
