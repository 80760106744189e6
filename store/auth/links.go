package auth

import (
	"cmp"
	"context"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/access"
	"meterbook/store/internal/txn"
)

const (
	linkTime      = time.Hour   // For a reset or a registration.
	mailAgainTime = time.Minute // Longer than an SMTP server may take.
)

func link(o *txn.Op, purpose billing.LinkPurpose, secret billing.Secret) (billing.Link, error) {
	l, found, err := access.FindLink(o.Tx, purpose, secret, txn.RealTime())
	if err != nil || !found {
		return l, cmp.Or(err, error(errDeadLink))
	}
	actAs(o, l.Email)
	return l, nil
}

// OpenLink returns a link without spending it, so a mail scanner does no harm.
// With it come the sign-ins that it can set up.
func (s *Service) OpenLink(ctx context.Context, purpose billing.LinkPurpose, secret billing.Secret) (l billing.Link, choices []billing.Membership, err error) {
	ctx = txn.ForAnyone(ctx)
	choices, err = txn.Read(ctx, s.db, func(o *txn.Op) (_ []billing.Membership, err error) {
		if l, err = link(o, purpose, secret); err != nil || purpose == billing.RegistrationLink {
			return nil, err
		}
		if purpose == billing.InvitationLink {
			return memberships(o, billing.User{Account: l.Account, Email: l.Email, Role: l.Role})
		}
		users, err := resettable(o, l)
		if err != nil || len(users) == 0 {
			return nil, cmp.Or(err, error(errDeadLink))
		}
		return memberships(o, users...)
	})
	return l, choices, err
}

func memberships(o *txn.Op, users ...billing.User) ([]billing.Membership, error) {
	all := make([]billing.Membership, len(users))
	for i, u := range users {
		if all[i].User = u; !u.IsStaff() {
			a, err := o.Account(u.Account)
			if err != nil {
				return nil, err
			}
			all[i].Name = a.Name
		}
	}
	return all, nil
}

// LinkSubmission is what the holder of a link sends.
type LinkSubmission struct {
	Link     billing.Secret
	Password string
	Client   string // Where it comes from, for throttling.
}

func (s *Service) spendLink(ctx context.Context, purpose billing.LinkPurpose, a LinkSubmission, use func(*txn.Op, billing.Link, way) (Session, error)) (Session, error) {
	l, err := txn.Read(ctx, s.db, func(o *txn.Op) (billing.Link, error) { return link(o, purpose, a.Link) })
	w := way{proves: l.Proves, subject: l.Subject}
	if err == nil && l.Subject == "" {
		w.hash, err = s.hashNewPassword(ctx, l.Email, a.Password, a.Client)
	}
	if err != nil {
		return Session{}, err
	}
	return txn.WriteWithAccessLock(ctx, s.db, func(o *txn.Op) (Session, error) {
		l, err := link(o, purpose, a.Link)
		if err != nil {
			return Session{}, err
		}
		if err := access.DeleteLink(o.Tx, l.ID); err != nil {
			return Session{}, err
		}
		return use(o, l, w)
	})
}

// RequestLink queues a reset or a registration. It does not look the address up,
// so neither its answer nor its speed can tell whether that is known.
func (s *Service) RequestLink(ctx context.Context, purpose billing.LinkPurpose, address string, language billing.Language, client string) error {
	ctx = txn.ForAnyone(ctx)
	email, err := billing.ParseEmail("email", address)
	if err != nil {
		return err
	}
	if err := s.db.Throttle(ctx, txn.RateLimit{Name: "mails from " + client, Max: mailsByClient}, txn.RateLimit{Name: "mails to " + string(email), Max: mailsByAddress}); err != nil {
		return err
	}
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error {
		l := billing.Link{Purpose: purpose, Email: email, Proves: true, Language: language, ExpiresAt: txn.RealTime().Add(linkTime)}
		_, err := access.QueueLink(o.Tx, l, txn.RealTime())
		return err
	})
}

// LeaseLink returns the next link to mail, or no secret if there is none. Unless
// LinkMailed follows, it comes back in a minute with another secret.
func (s *Service) LeaseLink(ctx context.Context) (l billing.Link, secret billing.Secret, err error) {
	for secret == "" && err == nil {
		var found bool
		next := func(o *txn.Op) (err error) { l, found, err = access.NextToMail(o.Tx, txn.RealTime()); return err }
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
	users, err := resettable(o, *l)
	switch {
	case err != nil:
		return "", err
	case len(users) == 0 && l.Purpose == billing.ResetLink:
		return "", access.DeleteLink(o.Tx, l.ID)
	case len(users) > 0 && users[0].Proved:
		l.Purpose = billing.ResetLink
	}
	if err := access.ScheduleMail(o.Tx, l.ID, txn.RealTime().Add(mailAgainTime)); err != nil {
		return "", err
	}
	return access.RenewLinkSecret(o.Tx, *l)
}

// LinkMailed notes that the SMTP server has taken a link.
func (s *Service) LinkMailed(ctx context.Context, id billing.LinkID) error {
	return s.db.Transact(ctx, db.Write, func(o *txn.Op) error { return access.ScheduleMail(o.Tx, id, time.Time{}) })
}
