package accounting_test

import (
	"crypto/sha256"
	"fmt"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"meterbook/billing"
	"meterbook/store/auth"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
	"meterbook/store/system"
)

const deadLink = "this link has expired or has already been used"

func setContact(s *Shop, account billing.AccountID, email billing.Email) {
	Must(s.Store.EditAccount(s.Ctx, account, func(a *billing.Account) { a.Email = email }))
}

func teamOf(s *Shop, account billing.AccountID) (members []string) {
	for _, u := range Must(s.Store.Team(s.Ctx, account)).Users {
		members = append(members, fmt.Sprint(u.Email, " ", u.Role))
	}
	return members
}

func queuedMail(s *Shop) (mails []string) {
	for _, d := range Must(s.Store.Deliveries(s.Ctx, "", billing.Paging{})).Items {
		mails = append(mails, fmt.Sprint(d.Notice.Kind, " ", d.Address))
	}
	return mails
}

func TestAMistypedAddressKeepsNothing(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		const typo = "acme@example.com"
		s.OK(s.Store.RegisterServer(s.Ctx, system.ServerConfig{Mail: true}))
		invitation := Invite(s, auth.Invitation{Account: "acme", Email: typo, Role: billing.Owner, Mailed: true})
		mailedReset, choices := ResetByMail(s, typo)
		Must(s.Store.ReleaseResource(s.Ctx, "app"))

		setContact(s, "acme", "right@example.com")
		s.Want("the team", teamOf(s, "acme"), "[right@example.com owner]")
		s.Want("the invitation", Failure(Accept(s, invitation, OnePassword)), deadLink)
		s.Want("the reset link",
			Failure(s.Store.ResetPassword(s.Ctx, auth.LinkSubmission{Link: mailedReset, Password: OnePassword},
				choices[0].ID, "")), deadLink)
		s.OK(s.Store.RequestLink(s.Ctx, billing.ResetLink, typo, billing.English, "test"))
		_, secret, err := s.Store.LeaseLink(s.Ctx)
		s.Want("a new reset link", fmt.Sprint(secret, err), "<nil>")
		s.Resource("next", "acme", "plain", "")
		Must(s.Store.ReleaseResource(s.Ctx, "next"))
		s.Want("the mail from before and after", queuedMail(s), "[released right@example.com released right@example.com]")

		link, choices := ResetByMail(s, "right@example.com")
		s.Want("the right address",
			Must(s.Store.ResetPassword(s.Ctx, auth.LinkSubmission{Link: link, Password: OnePassword}, choices[0].ID,
				"")).User.Role, "owner")
		setContact(s, "acme", "accounts@example.com")
		s.Want("an owner who has signed in", teamOf(s, "acme"), "[right@example.com owner]")
	})
}

func TestACorrectionToAMembersAddressHandsTheAccountOver(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		Must(s.Store.AddUser(s.Ctx, billing.User{
			Account: "acme", Email: "kim@example.com", Role: billing.Viewer,
		}, OnePassword))
		setContact(s, "acme", "kim@example.com")
		s.Want("the team", teamOf(s, "acme"), "[kim@example.com owner]")
	})
}

func TestLinksAndMailEndWithTheirReason(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		s.OK(s.Store.RegisterServer(s.Ctx, system.ServerConfig{Mail: true}))
		kim := Must(s.Store.AddUser(s.Ctx, billing.User{
			Account: "acme", Email: "kim@example.com", Role: billing.Owner,
		}, OnePassword))
		invitation := Invite(s, auth.Invitation{
			Account: "acme", Email: "thief@example.com", Role: billing.Owner, By: kim.ID,
		})
		var links [2]billing.Secret
		for i := range links {
			var err error
			_, links[i], err = s.Store.ResetLink(s.Ctx, auth.AdminReset{Email: kim.Email})
			s.OK(err)
		}
		s.Want("an earlier reset link",
			Failure(s.Store.ResetPassword(s.Ctx, auth.LinkSubmission{Link: links[0], Password: OtherPassword}, kim.ID,
				"")), deadLink)
		Must(s.Store.ResetPassword(s.Ctx, auth.LinkSubmission{Link: links[1], Password: OtherPassword}, kim.ID, ""))
		s.Want("an invitation from before a reset", Failure(Accept(s, invitation, OnePassword)), deadLink)

		Must(s.Store.ReleaseResource(s.Ctx, "app"))
		s.OK(s.Store.RemoveUser(s.Ctx, "acme", kim.ID))
		s.Want("the mail after a removal", queuedMail(s), "[released acme@example.com]")
	})
}

func TestChangesOfCredentialsAreMailedToTheirUserAlone(t *testing.T) {
	EachPlain(t, "0", func(_ *testing.T, s *Shop) {
		s.OK(s.Store.RegisterServer(s.Ctx, system.ServerConfig{Mail: true}))
		const secret, issuer = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ", "https://id.example.com"
		s.OK(s.Store.SetProvider(s.Ctx, billing.Provider{Name: "ID", Issuer: issuer, ClientID: "c", ClientSecret: "s"}))
		u := Must(s.Store.AddUser(s.Ctx, billing.User{
			Account: "acme", Email: "v@example.com", Role: billing.Viewer,
		}, OnePassword))
		s.Want("mail about a first password", len(queuedMail(s)), "0")
		Must(s.Store.ChangePassword(s.Ctx, auth.Confirmation{User: u, Password: OnePassword}, OtherPassword))
		confirmed := auth.Confirmation{User: u, Password: OtherPassword}
		_, codes, err := s.Store.StartTwoStep(s.Ctx, confirmed, secret, Must(totp.GenerateCode(secret, time.Now())))
		s.OK(err)
		codes = Must(s.Store.NewRecoveryCodes(s.Ctx, confirmed, string(codes[0])))
		s.OK(s.Store.StopTwoStep(s.Ctx, confirmed, string(codes[0])))
		Must(s.Store.ConnectIdentity(s.Ctx, billing.Identity{Issuer: issuer, Subject: "v", Email: u.Email}, u.ID))
		s.Want("the mail", queuedMail(s), "[password_changed v@example.com two_step_enabled v@example.com "+
			"recovery_codes_changed v@example.com two_step_disabled v@example.com provider_connected v@example.com]")
	})
}

func TestAnUpgradeFollowsEarlierCorrections(t *testing.T) {
	const before = `UPDATE accounts SET email = 'right.' || id || '@example.com' WHERE id IN ('hourly', 'early', 'rebate');
		UPDATE users SET password_hash = 'x' WHERE account_id = 'rebate';
		INSERT INTO users (account_id, email, role, proved, created_at) VALUES ('early', 'right.early@example.com',
			'viewer', TRUE, 1);
		INSERT INTO links (purpose, email, proves, account_id, role, identity, language, expires_at)
			VALUES ('invitation', 'hourly@example.com', TRUE, 'hourly', 'owner', '', '', 9000000000000000);
		INSERT INTO tokens (hash, purpose, user_id, expires_at)
			SELECT '%x', 'session', id, 9000000000000000 FROM users WHERE account_id = 'keyed'`
	EachFormat9After(t, fmt.Sprintf(before, sha256.Sum256([]byte("a session"))), func(_ *testing.T, s *Shop) {
		s.Want("a mistyped owner", teamOf(s, "hourly"), "[right.hourly@example.com owner]")
		s.Want("their invitations", len(Must(s.Store.Team(s.Ctx, "hourly")).Invitations), "0")
		s.Want("one whose successor is a member", teamOf(s, "early"), "[right.early@example.com owner]")
		s.Want("one who has signed in", teamOf(s, "rebate"), "[rebate@example.com owner]")
		u, _, err := s.Store.SessionUser(s.Ctx, "a session")
		s.OK(err)
		s.Want("a session from a portal link", u.PortalLink, "portal link")
	})
}
