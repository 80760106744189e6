package notify

import (
	"context"
	"fmt"

	"meterbook/billing/notice"
	"meterbook/store"
)

// mailsAtOnce can all time out within one lease.
const mailsAtOnce = 10

// Deliver sends the mail that is due, and counts what was sent.
func (m *Mailer) Deliver(ctx context.Context) (done store.Done, err error) {
	for {
		due, err := m.store.LeaseDeliveries(ctx, notice.Email, mailsAtOnce)
		if err != nil || len(due) == 0 {
			return done, err
		}
		for _, d := range due {
			failure := m.Send(ctx, Letter{To: d.Address, Subject: string(d.Notice.Kind)})
			if err := m.store.Delivered(context.WithoutCancel(ctx), d, failure); err != nil {
				return done, err
			}
			if failure != nil {
				done.Failures = append(done.Failures, fmt.Errorf("mail notice %d: %w", d.Notice.ID, failure))
			} else {
				done.Count++
			}
		}
	}
}
