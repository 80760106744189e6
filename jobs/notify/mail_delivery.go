package notify

import (
	"context"
	"fmt"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store"
	"meterbook/views/documents"
	"meterbook/views/locale"
	"meterbook/views/ui"
	"meterbook/views/words"
)

// mailBatchSize is small enough that every mail of a batch can time out within one lease.
const mailBatchSize = 10

// Deliver sends the mail that is due, and counts what was sent.
func (m *Mailer) Deliver(ctx context.Context) (done store.Done, err error) {
	for {
		due, err := m.store.LeaseDeliveries(ctx, notice.Email, mailBatchSize)
		if err != nil || len(due) == 0 {
			return done, err
		}
		unreachable := map[string]bool{}
		for _, d := range due {
			if unreachable[d.Address] {
				continue // It waits behind the one that failed.
			}
			failure := m.deliver(ctx, d)
			unreachable[d.Address] = failure != nil && !notice.IsPermanent(failure)
			if err := m.store.RecordDeliveryAttempt(context.WithoutCancel(ctx), d, failure); err != nil {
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

func (m *Mailer) deliver(ctx context.Context, d notice.Delivery) error {
	l, message, err := localize(ctx, m.store, d)
	if err != nil {
		return err
	}
	files, err := m.attachments(ctx, l, d.Notice)
	if err != nil {
		return err
	}
	var account billing.Account
	if d.Notice.Account != "" {
		if account, err = m.store.Account(ctx, d.Notice.Account); err != nil {
			return fmt.Errorf("loading the account: %w", err)
		}
	}
	return m.send(ctx, d.MessageID, d.Address, l, documents.Mail{
		Title: message.Title, Body: message.Body, Action: l.T("notice.open"), Account: account.Name,
		URL: m.config.PublicURL.String() + message.Path,
	}, files...)
}

// localize writes a delivery's notice in its recipient's language. Its path names the account, since the reader may
// be in another.
func localize(ctx context.Context, s *store.Store, d notice.Delivery) (locale.Locale, words.Message, error) {
	status, err := s.Status(ctx)
	if err != nil {
		return locale.Locale{}, words.Message{}, err
	}
	l := locale.New(d.Language, d.Zone, status.Catalog.Zone(d.Notice.Facts.Currency))
	message := words.Notice(l, status.Catalog, d.Notice)
	message.Path = ui.InAccount(message.Path, d.Notice.Account)
	return l, message, nil
}
