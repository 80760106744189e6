package messaging

import (
	"math/rand/v2"
	"time"

	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/store/internal/accounts"
	"meterbook/store/internal/outbox"
	"meterbook/store/internal/txn"
)

// maxQueueScan is how much of one recipient's queue a lease looks through.
const maxQueueScan = 200

// leaseQueue leases up to limit of a recipient's deliveries, oldest first, and drops the superseded ones on the way.
// It starts at the front even if only a later one is due, so a new notice neither overtakes nor waits out a long backoff.
func leaseQueue(
	o *txn.Op, channel notice.Channel, address string, limit int, lease time.Duration,
) ([]notice.Delivery, error) {
	queue, err := outbox.QueueOf(o.Tx, channel, address, maxQueueScan)
	if err != nil {
		return nil, err
	}
	var leased []notice.Delivery
	for _, d := range queue {
		if len(leased) == limit {
			break
		}
		if won, err := outbox.Lease(o.Tx, d, o.Now, o.Now.Add(lease)); err != nil || !won {
			return leased, err
		}
		if err := refreshDelivery(o, &d); err != nil {
			return nil, err
		}
		if d.State == notice.Pending {
			leased = append(leased, d)
		}
	}
	return leased, nil
}

// refreshDelivery keeps a delayed notice true. It drops one that is superseded, and makes a final warning name the time
// at which the release will really happen.
func refreshDelivery(o *txn.Op, d *notice.Delivery) error {
	if d.Notice.Kind == notice.ReleaseWarning {
		reach, err := outbox.DeliveryStatus(o.Tx, d.Notice.ID)
		if err != nil {
			return err
		}
		d.Notice.Facts.Deadline = overdue.WarnedDeadline(d.Notice.Facts.Deadline, reach, o.Now)
	}
	if d.Notice.Account == "" || !d.IsDelayed() {
		return nil
	}
	since, err := loadChangesSince(o, *d)
	if err != nil || !d.Notice.IsSuperseded(since) {
		return err
	}
	d.Supersede()
	return outbox.Save(o.Tx, *d)
}

// loadChangesSince loads what has happened to an account since a delivery's notice was issued.
func loadChangesSince(o *txn.Op, d notice.Delivery) (since notice.Since, err error) {
	account, err := accounts.Get(o.Tx, d.Notice.Account)
	if err != nil {
		return since, err
	}
	since.Overdue = account.IsOverdue()
	if since.Later, err = outbox.NewerNotices(o.Tx, d); err != nil {
		return since, err
	}
	since.Awaited, err = outbox.BlocksRelease(o.Tx, account.ID, d.Notice.ID)
	return since, err
}

// recordAttempt saves an attempt's result. After a temporary failure, the rest of the recipient's
// queue waits for the retry.
func recordAttempt(o *txn.Op, d notice.Delivery, failure error) error {
	d.Attempted(failure, o.Now, rand.Float64())
	if err := outbox.Save(o.Tx, d); err != nil || failure == nil || notice.IsPermanent(failure) {
		return err
	}
	if d.State == notice.Failed {
		return outbox.PostponeBehind(o.Tx, d, o.Now)
	}
	return outbox.PostponeBehind(o.Tx, d, d.NextAt)
}
