package scenario

import (
	"meterbook/billing"
	"meterbook/store/auth"
	. "meterbook/store/storetest"
)

// OnePassword and OtherPassword are valid passwords.
const OnePassword, OtherPassword = "the first password", "the second password"

// Invite makes an invitation, and returns its link's secret.
func Invite(s *Shop, in auth.Invitation) billing.Secret {
	s.T.Helper()
	_, secret, err := s.Store.Invite(s.Ctx, in)
	s.OK(err)
	return secret
}

// Accept accepts an invitation with a password.
func Accept(s *Shop, link billing.Secret, password string) (auth.Session, error) {
	return s.Store.AcceptInvitation(s.Ctx, auth.LinkSubmission{Link: link, Password: password, Client: "test"})
}

// ResetByMail requests a password reset. It returns the mailed link's secret, and the users that it offers.
func ResetByMail(s *Shop, email string) (billing.Secret, []billing.Membership) {
	s.OK(s.Store.RequestLink(s.Ctx, billing.ResetLink, email, billing.English, "test"))
	_, secret, err := s.Store.LeaseLink(s.Ctx)
	s.OK(err)
	_, choices, err := s.Store.OpenLink(s.Ctx, billing.ResetLink, secret)
	s.OK(err)
	return secret, choices
}
