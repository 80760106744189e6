package auth

import (
	"context"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

// LinkRequest asks for a password reset or registration link by mail.
type LinkRequest struct {
	Purpose  billing.LinkPurpose
	Address  string
	Language billing.Language
	Client   string // Where it comes from, for throttling.
	Next     string // The path to go on to once the link is used. It may be empty.
}

// RequestLink is MailLink for a link that leads on to the start page.
func (s *Service) RequestLink(
	ctx context.Context, purpose billing.LinkPurpose, address string, language billing.Language, client string,
) error {
	return s.MailLink(ctx, LinkRequest{Purpose: purpose, Address: address, Language: language, Client: client})
}

// MailLink queues the mail with a password reset or registration link. It does not look the address up, so neither
// its result nor its timing reveals whether the address is known.
func (s *Service) MailLink(ctx context.Context, r LinkRequest) error {
	ctx = txn.ForAnyone(ctx)
	email, err := billing.ParseEmail("email", r.Address)
	if err != nil {
		return err
	}
	if err := billing.CheckText("next", r.Next); err != nil {
		return err
	}
	if err := s.db.Throttle(ctx, mailLimits(email, r.Client)...); err != nil {
		return err
	}
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		l := billing.Link{
			Purpose: r.Purpose, Email: email, Proves: true, Language: r.Language, Next: r.Next,
			ExpiresAt: txn.RealTime().Add(linkLifetime),
		}
		_, err := access.QueueLink(o.Tx, l, txn.RealTime())
		return err
	})
}

// LeaseLink returns the next link to mail, or no secret if there is none. Unless
// LinkMailed follows, it comes back in a minute with another secret.
func (s *Service) LeaseLink(ctx context.Context) (l billing.Link, secret billing.Secret, err error) {
	for secret == "" && err == nil {
		var found bool
		next := func(o *txn.Op) (err error) {
			l, found, err = access.NextToMail(o.Tx, txn.RealTime())
			return err
		}
		if err := s.db.Transact(ctx, db.Read, next); err != nil || !found {
			return l, "", err
		}
		secret, err = txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (billing.Secret, error) {
			if err := next(o); err != nil || !found {
				return "", err
			}
			return leaseLink(o, &l)
		})
	}
	return l, secret, err
}

// leaseLink drops a reset for an unknown address, and turns a registration of one that signs in into a reset.
func leaseLink(o *txn.Op, l *billing.Link) (billing.Secret, error) {
	users, err := resetCandidates(o, *l)
	if err == nil && l.Purpose == billing.ResetLink {
		users, err = withoutShutOut(o, users)
	}
	switch {
	case err != nil:
		return "", err
	case len(users) == 0 && l.Purpose == billing.ResetLink:
		return "", access.DeleteLink(o.Tx, l.ID)
	case len(users) > 0 && users[0].Proved && l.Purpose == billing.RegistrationLink:
		l.Purpose = billing.ResetLink
	}
	if err := access.ScheduleMail(o.Tx, l.ID, txn.RealTime().Add(linkMailLease)); err != nil {
		return "", err
	}
	return access.RenewLinkSecret(o.Tx, *l)
}

// LinkAccounts returns the names of the accounts that a link concerns, for its mail.
func (s *Service) LinkAccounts(ctx context.Context, l billing.Link) ([]string, error) {
	return txn.Read(ctx, s.db, func(o *txn.Op) (names []string, err error) {
		all, err := linkMemberships(o, l)
		for _, m := range all {
			if !m.IsStaff() {
				names = append(names, m.Name)
			}
		}
		return names, err
	})
}

func linkMemberships(o *txn.Op, l billing.Link) ([]billing.Membership, error) {
	switch l.Purpose {
	case billing.InvitationLink:
		return withAccountNames(o, billing.User{Account: l.Account})
	case billing.AddressLink:
		u, _, err := access.GetUser(o.Tx, l.User)
		if err != nil {
			return nil, err
		}
		return access.Memberships(o.Tx, u.SignIn())
	case billing.ResetLink:
		users, err := resetCandidates(o, l)
		switch {
		case err != nil:
			return nil, err
		case len(users) == 1:
			return access.Memberships(o.Tx, users[0].SignIn())
		}
		return withAccountNames(o, users...)
	default:
		return nil, nil
	}
}

// LinkMailed records that the SMTP server has accepted a link's mail.
func (s *Service) LinkMailed(ctx context.Context, id billing.LinkID) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return access.ScheduleMail(o.Tx, id, time.Time{}) })
}
