package accounting

import (
	"context"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/billing/overdue"
	"meterbook/billing/subscription"
	"meterbook/store/internal/txn"
)

// RemindDebtor sends an overdue account a reminder of its debt now. The next scheduled reminder counts from this one.
func (s *Service) RemindDebtor(
	ctx context.Context, id billing.AccountID, key txn.IdempotencyKey,
) (billing.NoticeID, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (billing.NoticeID, error) {
		return txn.Idempotent(o, key, remindDebtorRequest(id), func() (billing.NoticeID, error) {
			return withCustomerResult(o, id, (*customer).remindOfDebt)
		})
	})
}

func (c *customer) remindOfDebt() (billing.NoticeID, error) {
	if err := overdue.CheckDebtReminder(c.account.Account, c.Now); err != nil {
		return 0, err
	}
	c.account.Standing.RemindedAt = c.Now
	c.needsDunning = true
	return c.notifyOfBalance(notice.Overdue)
}

// Remind sends a subscription's customer a reminder of its expiry now.
func (s *Service) Remind(
	ctx context.Context, id billing.SubscriptionID, key txn.IdempotencyKey,
) (billing.NoticeID, error) {
	return txn.Write(ctx, s.db, func(o *txn.Op) (billing.NoticeID, error) {
		return txn.Idempotent(o, key, remindSubscriberRequest(id), func() (billing.NoticeID, error) {
			return withSubscription(o, id, (*customer).remindOfExpiry)
		})
	})
}

func (c *customer) remindOfExpiry(sub subscription.Subscription) (billing.NoticeID, error) {
	kind, err := overdue.ManualReminder(sub)
	if err != nil {
		return 0, err
	}
	return c.notifyOfExpiry(kind, sub)
}
