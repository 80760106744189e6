package notify

import (
	"cmp"
	"context"
	"fmt"

	"meterbook/billing"
	"meterbook/billing/notice"
	"meterbook/store"
	"meterbook/views/documents"
	"meterbook/views/locale"
)

// SendLink mails a one-time link. Team names the accounts that it is about. It is empty for the staff.
func (m *Mailer) SendLink(ctx context.Context, link billing.Link, secret billing.Secret, team string) error {
	seller, err := m.store.Seller(ctx)
	if err != nil {
		return fmt.Errorf("loading the seller: %w", err)
	}
	l := locale.New(link.Language, "", nil)
	key := "link." + string(link.Purpose)
	name := cmp.Or(seller.Name, "Meterbook")
	return m.Send(ctx, string(link.Email), l, documents.Mail{
		Title: l.T(key+".title", "seller", name), Body: l.T(key+".body", "seller", name, "team", cmp.Or(team, name)),
		Action: l.T(key + ".action"), Account: team,
		URL: m.config.PublicURL.JoinPath(string(link.Purpose), string(secret)).String(),
	})
}

// DeliverLinks mails the one-time links that have been queued.
func (m *Mailer) DeliverLinks(ctx context.Context) (done store.Done, err error) {
	for len(done.Failures) < mailBatchSize {
		link, secret, err := m.store.LeaseLink(ctx)
		if err != nil || secret == "" {
			return done, err
		}
		names, err := m.store.LinkAccounts(ctx, link)
		if err != nil {
			return done, err
		}
		failure := m.SendLink(ctx, link, secret, listAccounts(locale.New(link.Language, "", nil), names))
		if failure != nil {
			done.Failures = append(done.Failures, fmt.Errorf("mail %s link %d: %w", link.Purpose, link.ID, failure))
		} else {
			done.Count++
		}
		if failure != nil && !notice.IsPermanent(failure) {
			continue // Its lease runs out, and it is tried again.
		}
		if err := m.store.LinkMailed(context.WithoutCancel(ctx), link.ID); err != nil {
			return done, err
		}
	}
	return done, nil
}

// maxNamedAccounts keeps a mail short when its address is in many accounts.
const maxNamedAccounts = 5

func listAccounts(l locale.Locale, names []string) string {
	if more := len(names) - maxNamedAccounts; more > 0 {
		return l.N("list.more", int64(more), "list", l.List(names[:maxNamedAccounts]))
	}
	return l.List(names)
}
