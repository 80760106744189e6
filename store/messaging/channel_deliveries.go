package messaging

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store/db"
	"meterbook/store/internal/channels"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/txn"
)

// queueChat queues a notice for each of the account's channels that wants it.
func queueChat(o *txn.Op, n notice.Notice) error {
	targets, err := channels.ForAccount(o.Tx, n.Account)
	if err != nil || len(targets) == 0 {
		return err
	}
	offer, err := offerSetting.Get(o.Tx)
	for _, t := range targets {
		if err == nil && slices.Contains(t.Kinds, n.Kind) && slices.Contains(offer.Channels(), t.Channel) {
			// The outbox shows this in place of the address, which is a secret.
			err = outbox.Enqueue(o.Tx, notice.Delivery{
				Notice: n, Channel: t.Channel, Target: t.ID, Address: fmt.Sprintf("%s #%d", t.Name, t.ID),
				Language: t.Language,
			})
		}
	}
	return err
}

// ChannelsWithDueMessages returns up to limit channels that have a message due, and are not leased or rate limited.
func (s *Service) ChannelsWithDueMessages(ctx context.Context, limit int) ([]notice.Target, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) ([]notice.Target, error) {
		return channels.WithDueDeliveries(o.Tx, o.Now, txn.RealTime(), limit)
	})
}

// LeaseChat leases a channel, and returns its next message. No other worker sends to the channel until
// RecordChatAttempt, or for a minute.
func (s *Service) LeaseChat(ctx context.Context, id notice.TargetID) (d notice.Delivery, found bool, err error) {
	next, err := txn.Write(ctx, s.db, func(o *txn.Op) ([]notice.Delivery, error) {
		due, found, err := outbox.DueFor(o.Tx, id, o.Now)
		if err != nil || !found {
			return nil, err
		}
		if ours, err := channels.Lease(o.Tx, id, txn.RealTime(), txn.RealTime().Add(attemptLease)); err != nil || !ours {
			return nil, err
		}
		next, err := leaseQueue(o, due.Channel, due.Address, 1, attemptLease)
		if err != nil || len(next) > 0 {
			return next, err
		}
		return nil, channels.ReleaseLease(o.Tx, id, txn.RealTime())
	})
	if err != nil || len(next) == 0 {
		return d, false, err
	}
	return next[0], true, nil
}

// RecordChatAttempt records an attempt, and ends the channel's lease. Pause is how long the provider asked us to wait.
// For a test message the delivery is zero.
func (s *Service) RecordChatAttempt(
	ctx context.Context, t notice.Target, d notice.Delivery, failure error, pause time.Duration,
) error {
	var reason string
	if failure != nil {
		reason = failure.Error()
	}
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		if d.ID != 0 {
			if err := recordAttempt(o, d, failure); err != nil {
				return err
			}
		}
		return channels.FinishLease(o.Tx, t.ID, reason, txn.RealTime().Add(max(pause, t.Channel.Gap())))
	})
}

// testsByAccount is how many test messages an account may send in a throttle window: each SMS costs the operator money.
const testsByAccount = 10

// LeaseChannelTest leases a channel for a test message.
func (s *Service) LeaseChannelTest(ctx context.Context, id notice.TargetID) (notice.Target, error) {
	ctx = txn.ForCustomers(ctx)
	t, err := txn.Read(ctx, s.db, func(o *txn.Op) (notice.Target, error) { return findChannel(o, id) })
	if err == nil {
		err = s.db.Throttle(ctx, txn.RateLimit{Name: "channel test " + string(t.Account), Max: testsByAccount})
	}
	if err != nil {
		return t, err
	}
	return t, s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		if ours, err := channels.Lease(o.Tx, id, txn.RealTime(), txn.RealTime().Add(attemptLease)); err != nil || !ours {
			return cmp.Or(err, billing.Invalidf("", "a message has just been sent there; try again in a few seconds"))
		}
		return nil
	})
}
