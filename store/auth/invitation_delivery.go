package auth

import (
	"cmp"
	"context"

	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/idempotency"
	"meterbook/store/internal/txn"
)

// SentInvitation is an invitation that is on its way.
type SentInvitation struct {
	billing.Link
	// Secret is set if the server sends no mail, and the caller must pass the link on.
	Secret billing.Secret
}

// SendInvitation invites someone to an account, and queues the mail. A repeat with the same key sends no second mail.
// Without mail it returns a new secret for the same invitation, since only the hash of the first was kept.
func (s *Service) SendInvitation(
	ctx context.Context, account billing.AccountID, email billing.Email, role billing.Role, key txn.IdempotencyKey,
) (SentInvitation, error) {
	return txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (sent SentInvitation, err error) {
		_, errAccount := o.Account(account)
		email, err := billing.ParseEmail("email", string(email))
		if err := cmp.Or(errAccount, err, checkRole(account, role)); err != nil {
			return sent, err
		}
		request := idempotency.New("invite", idempotency.Fields{"account": account, "email": email, "role": role})
		id, err := txn.Idempotent(o, key, request, func() (_ billing.LinkID, err error) {
			sent, err = sendInvitation(o, Invitation{Account: account, Email: email, Role: role})
			return sent.ID, err
		})
		if err != nil || sent.ID != 0 {
			return sent, err
		}
		if sent.Link, err = openInvitation(o, account, id); err != nil || sent.Proves {
			return sent, err
		}
		sent.Secret, err = access.RenewLinkSecret(o.Tx, sent.Link)
		return sent, err
	})
}

// ResendInvitation gives an open invitation a new link and a new lifetime. Its old link stops working.
func (s *Service) ResendInvitation(
	ctx context.Context, account billing.AccountID, id billing.LinkID,
) (SentInvitation, error) {
	return txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (SentInvitation, error) {
		l, err := openInvitation(o, account, id)
		if err != nil {
			return SentInvitation{}, err
		}
		if err := o.Audit("user.resend_invitation", account, string(l.Email), "%s", l.Role); err != nil {
			return SentInvitation{}, err
		}
		return dispatchInvitation(o, l)
	})
}

func openInvitation(o *txn.Op, account billing.AccountID, id billing.LinkID) (billing.Link, error) {
	t, err := loadTeam(o, account)
	if err != nil || account == "" {
		return billing.Link{}, cmp.Or(err, billing.Missing("account", account))
	}
	return t.Invitation(id)
}

func sendInvitation(o *txn.Op, in Invitation) (SentInvitation, error) {
	t, err := loadTeam(o, in.Account)
	if err != nil {
		return SentInvitation{}, err
	}
	l, err := addInvitation(o, t, in)
	if err != nil {
		return SentInvitation{}, err
	}
	return dispatchInvitation(o, l)
}

// dispatchInvitation queues an invitation's mail or returns its secret, never both, so that following a mailed link
// proves the address.
func dispatchInvitation(o *txn.Op, l billing.Link) (SentInvitation, error) {
	a, err := o.Account(l.Account)
	if err != nil {
		return SentInvitation{}, err
	}
	l.Proves = o.Instance.Mail
	l.Language = a.Language
	l.ExpiresAt = txn.RealTime().Add(invitationLifetime)
	if err := access.RestartLink(o.Tx, l); err != nil {
		return SentInvitation{}, err
	}
	if l.Proves {
		return SentInvitation{Link: l}, access.ScheduleMail(o.Tx, l.ID, txn.RealTime())
	}
	secret, err := access.RenewLinkSecret(o.Tx, l)
	return SentInvitation{Link: l, Secret: secret}, err
}
