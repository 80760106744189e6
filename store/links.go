package store

import (
	"cmp"
	"context"
	"time"

	"meterbook/billing"
	"meterbook/store/db"
	"meterbook/store/internal/access"
)

const (
	linkTime      = time.Hour   // For a reset or a registration.
	mailAgainTime = time.Minute // Longer than an SMTP server may take.
)

func (o *op) link(purpose billing.LinkPurpose, secret billing.Secret) (billing.Link, error) {
	l, found, err := access.FindLink(o.Tx, purpose, secret, realTime())
	if err != nil || !found {
		return l, cmp.Or(err, error(errDeadLink))
	}
	o.actAs(l.Email)
	return l, nil
}

// OpenLink returns a link without spending it, so a mail scanner does no harm.
// With it come the sign-ins that it can set up.
func (s *Store) OpenLink(ctx context.Context, purpose billing.LinkPurpose, secret billing.Secret) (l billing.Link, choices []billing.Membership, err error) {
	ctx = forAnyone(ctx)
	choices, err = read(ctx, s, func(o *op) (_ []billing.Membership, err error) {
		if l, err = o.link(purpose, secret); err != nil || purpose == billing.RegistrationLink {
			return nil, err
		}
		if purpose == billing.InvitationLink {
			return o.memberships(billing.User{Account: l.Account, Email: l.Email, Role: l.Role})
		}
		users, err := o.resettable(l)
		if err != nil || len(users) == 0 {
			return nil, cmp.Or(err, error(errDeadLink))
		}
		return o.memberships(users...)
	})
	return l, choices, err
}

func (o *op) memberships(users ...billing.User) ([]billing.Membership, error) {
	all := make([]billing.Membership, len(users))
	for i, u := range users {
		if all[i].User = u; !u.IsStaff() {
			a, err := o.account(u.Account)
			if err != nil {
				return nil, err
			}
			all[i].Name = a.Name
		}
	}
	return all, nil
}

// Answer is what the holder of a link sends.
type Answer struct {
	Link     billing.Secret
	Password string
	Client   string // Where it comes from, for throttling.
}

func (s *Store) spendLink(ctx context.Context, purpose billing.LinkPurpose, a Answer, use func(*op, billing.Link, way) (Session, error)) (Session, error) {
	l, err := read(ctx, s, func(o *op) (billing.Link, error) { return o.link(purpose, a.Link) })
	w := way{proves: l.Proves, subject: l.Subject}
	if err == nil && l.Subject == "" {
		w.hash, err = s.hashNewPassword(ctx, l.Email, a.Password, a.Client)
	}
	if err != nil {
		return Session{}, err
	}
	return changeAccess(ctx, s, func(o *op) (Session, error) {
		l, err := o.link(purpose, a.Link)
		if err != nil {
			return Session{}, err
		}
		if err := access.DeleteLink(o.Tx, l.ID); err != nil {
			return Session{}, err
		}
		return use(o, l, w)
	})
}

// AskForLink queues a reset or a registration. It does not look the address up,
// so neither its answer nor its speed can tell whether that is known.
func (s *Store) AskForLink(ctx context.Context, purpose billing.LinkPurpose, address string, language billing.Language, client string) error {
	ctx = forAnyone(ctx)
	email, err := billing.ParseEmail("email", address)
	if err != nil {
		return err
	}
	if err := s.attempt(ctx, throttle{"mails from " + client, mailsByClient}, throttle{"mails to " + string(email), mailsByAddress}); err != nil {
		return err
	}
	return s.run(ctx, db.Write, func(o *op) error {
		l := billing.Link{Purpose: purpose, Email: email, Proves: true, Language: language, ExpiresAt: realTime().Add(linkTime)}
		_, err := access.QueueLink(o.Tx, l, realTime())
		return err
	})
}

// LeaseLink returns the next link to mail, or no secret if there is none. Unless
// LinkMailed follows, it comes back in a minute with another secret.
func (s *Store) LeaseLink(ctx context.Context) (l billing.Link, secret billing.Secret, err error) {
	for secret == "" && err == nil {
		var found bool
		next := func(o *op) (err error) { l, found, err = access.NextToMail(o.Tx, realTime()); return err }
		if err := s.run(ctx, db.Read, next); err != nil || !found {
			return l, "", err
		}
		secret, err = changeAccess(ctx, s, func(o *op) (billing.Secret, error) {
			if err := next(o); err != nil || !found {
				return "", err
			}
			return o.leaseLink(&l)
		})
	}
	return l, secret, err
}

// leaseLink drops a reset for an unknown address, and turns a registration of one that signs in into a reset.
func (o *op) leaseLink(l *billing.Link) (billing.Secret, error) {
	users, err := o.resettable(*l)
	switch {
	case err != nil:
		return "", err
	case len(users) == 0 && l.Purpose == billing.ResetLink:
		return "", access.DeleteLink(o.Tx, l.ID)
	case len(users) > 0 && users[0].Proved:
		l.Purpose = billing.ResetLink
	}
	if err := access.MailAt(o.Tx, l.ID, realTime().Add(mailAgainTime)); err != nil {
		return "", err
	}
	return access.MintLink(o.Tx, *l)
}

// LinkMailed notes that the SMTP server has taken a link.
func (s *Store) LinkMailed(ctx context.Context, id billing.LinkID) error {
	return s.run(ctx, db.Write, func(o *op) error { return access.MailAt(o.Tx, id, time.Time{}) })
}
