package auth

import (
	"cmp"
	"context"
	"time"

	"meterbook/billing"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

const (
	linkLifetime  = time.Hour   // For a reset or a registration.
	linkMailLease = time.Minute // Longer than an SMTP server may take.
)

// findLink returns an unexpired link, and makes its holder the operation's actor.
func findLink(o *txn.Op, purpose billing.LinkPurpose, secret billing.Secret) (billing.Link, error) {
	l, found, err := access.FindLink(o.Tx, purpose, secret, txn.RealTime())
	if err != nil || !found {
		return l, cmp.Or(err, error(errLinkExpired))
	}
	actAs(o, l.Email)
	return l, nil
}

// OpenLink returns a link without redeeming it, so that a mail scanner does no harm. It also returns
// the users whose credentials the link can set.
func (s *Service) OpenLink(
	ctx context.Context, purpose billing.LinkPurpose, secret billing.Secret,
) (l billing.Link, choices []billing.Membership, err error) {
	ctx = txn.ForAnyone(ctx)
	choices, err = txn.Read(ctx, s.db, func(o *txn.Op) (_ []billing.Membership, err error) {
		if l, err = findLink(o, purpose, secret); err != nil || purpose == billing.RegistrationLink {
			return nil, err
		}
		if purpose == billing.InvitationLink {
			return withAccountNames(o, billing.User{Account: l.Account, Email: l.Email, Role: l.Role})
		}
		users, err := resetCandidates(o, l)
		if err != nil || len(users) == 0 {
			return nil, cmp.Or(err, error(errLinkExpired))
		}
		return withAccountNames(o, users...)
	})
	return l, choices, err
}

func withAccountNames(o *txn.Op, users ...billing.User) ([]billing.Membership, error) {
	all := make([]billing.Membership, len(users))
	for i, u := range users {
		all[i].User = u
		if !u.IsStaff() {
			a, err := o.Account(u.Account)
			if err != nil {
				return nil, err
			}
			all[i].Name = a.Name
		}
	}
	return all, nil
}

// LinkSubmission is the form that the holder of an invitation, reset or registration link sends.
type LinkSubmission struct {
	Link     billing.Secret
	Password string
	Client   string // Where it comes from, for throttling.
}

// redeemLink deletes a link, and calls use with the credentials that were submitted for it.
func (s *Service) redeemLink(
	ctx context.Context, purpose billing.LinkPurpose, form LinkSubmission,
	use func(*txn.Op, billing.Link, credentialChange) (Session, error),
) (Session, error) {
	l, err := txn.Read(ctx, s.db, func(o *txn.Op) (billing.Link, error) { return findLink(o, purpose, form.Link) })
	change := credentialChange{verifiesEmail: l.Proves, subject: l.Subject}
	if err == nil && l.Subject == "" {
		change.hash, err = s.hashNewPassword(ctx, l.Email, form.Password, form.Client)
	}
	if err != nil {
		return Session{}, err
	}
	return txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (Session, error) {
		l, err := findLink(o, purpose, form.Link)
		if err != nil {
			return Session{}, err
		}
		if err := access.DeleteLink(o.Tx, l.ID); err != nil {
			return Session{}, err
		}
		return use(o, l, change)
	})
}

var errLinkExpired = &billing.Error{Code: billing.NotFound, Message: "this link has expired or has already been used"}
