package scenario

import (
	"meterbook/billing"
	"meterbook/store/auth"
	. "meterbook/store/storetest"
)

const OnePassword, OtherPassword = "the first password", "the second password"

func Invite(s *Shop, in auth.Invitation) billing.Secret {
	s.T.Helper()
	_, secret, err := s.Store.Invite(s.Ctx, in)
	s.OK(err)
	return secret
}

func Accept(s *Shop, link billing.Secret, password string) (auth.Session, error) {
	return s.Store.AcceptInvitation(s.Ctx, auth.LinkSubmission{Link: link, Password: password, Client: "test"})
}

func ResetByMail(s *Shop, email string) (billing.Secret, []billing.Membership) {
	s.OK(s.Store.RequestLink(s.Ctx, billing.ResetLink, email, billing.English, "test"))
	_, secret, err := s.Store.LeaseLink(s.Ctx)
	s.OK(err)
	_, choices, err := s.Store.OpenLink(s.Ctx, billing.ResetLink, secret)
	s.OK(err)
	return secret, choices
}
