package store

import (
	"context"

	"meterbook/billing/notice"
	"meterbook/store/db"
	"meterbook/store/internal/channels"
	"meterbook/store/internal/outbox"
)

// ChatAccepted is ChatTried for a message that the provider has only queued, under an id of its own.
// It counts as sent once RecordReceipt says that it was delivered.
func (s *Store) ChatAccepted(ctx context.Context, t notice.Target, d notice.Delivery, messageID string) error {
	return s.run(ctx, db.Write, func(o *op) error {
		accepted := d
		accepted.Accept(messageID, o.now)
		if err := outbox.Save(o.Tx, accepted); err != nil {
			return err
		}
		return channels.EndTurn(o.Tx, t.ID, "", realTime().Add(t.Channel.Gap()))
	})
}

// LeaseReceipts returns some accepted deliveries to ask the provider about, and hides them from other workers.
func (s *Store) LeaseReceipts(ctx context.Context, limit int) ([]notice.Delivery, error) {
	// Looking first keeps an idle outbox from taking the writer.
	due, err := read(ctx, s, func(o *op) ([]notice.Delivery, error) { return outbox.DueReceipts(o.Tx, o.now, limit) })
	if err != nil || len(due) == 0 {
		return nil, err
	}
	return write(ctx, s, func(o *op) (leased []notice.Delivery, err error) {
		for _, d := range due {
			won, err := outbox.Lease(o.Tx, d, o.now, o.now.Add(attemptLease))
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
func (s *Store) RecordReceipt(ctx context.Context, d notice.Delivery, r notice.Receipt) error {
	return s.run(ctx, db.Write, func(o *op) error {
		confirmed := d
		confirmed.Confirm(r, o.now)
		if err := outbox.Save(o.Tx, confirmed); err != nil || confirmed.State != notice.Failed {
			return err
		}
		return channels.SetError(o.Tx, d.Target, confirmed.Error)
	})
}
