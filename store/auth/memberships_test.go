package auth_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"

	"meterbook/billing"
	"meterbook/store"
	"meterbook/store/auth"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
	"meterbook/store/system"
)

const (
	kim  = "kim@example.com"
	dead = "this link has expired or has already been used"
)

// kimInTwo makes Kim an owner of one and a viewer of two, and returns a session in two.
func kimInTwo(s *Shop) auth.Session {
	s.Customer("one", "USD", "0")
	s.Customer("two", "USD", "0")
	Must(s.Store.AddUser(s.Ctx, billing.User{Account: "one", Email: kim, Role: billing.Owner}, OnePassword))
	return Must(Accept(s, Invite(s, auth.Invitation{Account: "two", Email: kim, Role: billing.Viewer, Mailed: true}), OnePassword))
}

func accountsOf(s *Shop, session auth.Session) (all []string) {
	for _, m := range Must(s.Store.Memberships(s.Ctx, session.Token)) {
		all = append(all, fmt.Sprint(m.Account, ":", m.Role))
	}
	return all
}

func signIn(s *Shop, password string) auth.Session {
	return Must(s.Store.SignIn(s.Ctx, kim, password, "test"))
}

func isSignedIn(s *Shop, session auth.Session) bool {
	_, found, err := s.Store.SessionUser(s.Ctx, session.Token)
	s.OK(err)
	return found
}

func startTwoStep(s *Shop, u billing.User) (auth.Session, []billing.Secret) {
	const secret = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"
	session, codes, err := s.Store.StartTwoStep(s.Ctx, auth.Confirmation{User: u, Password: OnePassword}, secret,
		Must(totp.GenerateCode(secret, time.Now())))
	s.OK(err)
	return session, codes
}

func TestOneSignInGuardsAllItsAccounts(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		inTwo, inOne := kimInTwo(s), signIn(s, OnePassword)
		s.Want("the accounts", accountsOf(s, inOne), "[one:owner two:viewer]")
		s.Customer("three", "USD", "0")
		s.Want("a stranger's account", billing.CodeOf(s.Store.SwitchAccount(s.Ctx, inOne.Token, "three")), "not_found")
		s.Want("the staff", billing.CodeOf(s.Store.SwitchAccount(s.Ctx, inOne.Token, "")), "not_found")

		inTwo = Must(s.Store.ChangePassword(s.Ctx, auth.Confirmation{User: inTwo.User, Password: OnePassword}, OtherPassword))
		s.Want("the session in the other account", isSignedIn(s, inOne), "false")
		s.Want("the new session", inTwo.User.Account, "two")
		s.OK(s.Store.SwitchAccount(s.Ctx, inTwo.Token, "two"))
		s.Want("where signing in leads", signIn(s, OtherPassword).User.Account, "two")
		for _, account := range []billing.AccountID{"one", "two"} {
			filter := system.AuditFilter{Account: account, Search: "user.set_password"}
			s.Want("it is audited in "+string(account), len(Must(s.Store.Audit(s.Ctx, filter, billing.Paging{})).Items) > 0, "true")
		}
	})
}

func TestLeavingTheFirstAccountKeepsEveryCredential(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		session := kimInTwo(s)
		s.Customer("three", "USD", "0")
		s.OK(s.Store.JoinTeam(s.Ctx, session.Token, Invite(s, auth.Invitation{Account: "three", Email: kim, Role: billing.Owner})))
		s.OK(s.Store.SetProvider(s.Ctx, billing.Provider{Name: "ID", Issuer: "https://id.example.com", ClientID: "c", ClientSecret: "s"}))
		identity := billing.Identity{Issuer: "https://id.example.com", Subject: "k", Email: kim}
		Must(s.Store.ConnectIdentity(s.Ctx, identity, session.User.ID))
		session, codes := startTwoStep(s, session.User)

		s.OK(s.Store.RemoveUser(s.Ctx, "one", session.User.SignInID))
		s.Want("the session elsewhere", accountsOf(s, session), "[three:owner two:viewer]")
		again := Must(s.Store.FinishSignIn(s.Ctx, signIn(s, OnePassword).Token, string(codes[0])))
		s.Want("confirmed", again.User.Proved, "true")
		identity.Email = ""
		byProvider, _, err := s.Store.SignInAs(s.Ctx, identity)
		s.Want("the provider asks for a code", fmt.Sprint(byProvider.NeedsCode, err), "true <nil>")
	})
}

func TestNamingAnAddressOpensNothingOfItsSignIn(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		kims := kimInTwo(s)
		s.Customer("nosy", "USD", "0")
		shown := Invite(s, auth.Invitation{Account: "nosy", Email: kim, Role: billing.Owner})
		s.Want("the inviter learns of a user", Must(s.Store.InvitedSignIn(s.Ctx, shown)).ID, "0")
		squatter := Must(Accept(s, shown, OtherPassword))
		s.Want("the inviter's accounts", accountsOf(s, squatter), "[nosy:owner]")
		s.Want("Kim's accounts", accountsOf(s, kims), "[one:owner two:viewer]")

		s.Customer("three", "USD", "0")
		mailed := Invite(s, auth.Invitation{Account: "three", Email: kim, Role: billing.Owner, Mailed: true})
		s.Want("a mailbox alone", Failure(Accept(s, mailed, "a third password")), "password is incorrect")
		s.Want("the namesake", s.Store.JoinTeam(s.Ctx, squatter.Token, mailed), "this e-mail address is already used by another account")
		const notYours = "this invitation is not for the sign-in that you are using"
		s.Want("the staff", s.Store.JoinTeam(s.Ctx, kims.Token, Invite(s, auth.Invitation{Email: kim, Role: billing.Owner})), notYours)
		lee := Invite(s, auth.Invitation{Account: "three", Email: "lee@example.com", Role: billing.Owner})
		s.Want("another address", s.Store.JoinTeam(s.Ctx, kims.Token, lee), notYours)

		// The link borrows Kim, who is then the first owner.
		s.OK(s.Store.RemoveUser(s.Ctx, "one", Must(s.Store.Team(s.Ctx, "one")).Users[0].ID))
		token, _, err := s.Store.CreatePortalLink(s.Ctx, auth.NewPortalLink{Account: "one", Email: kim})
		s.OK(err)
		link := Must(s.Store.FollowPortalLink(s.Ctx, token))
		for what, err := range map[string]error{
			"listing": Failure(s.Store.Memberships(s.Ctx, link.Token)), "switching": s.Store.SwitchAccount(s.Ctx, link.Token, "two"),
			"joining": s.Store.JoinTeam(s.Ctx, link.Token, mailed),
			"moving":  s.Store.RequestAddressChange(s.Ctx, auth.AddressChange{Session: link.Token, Address: "me@example.com", Password: OnePassword}),
		} {
			s.Want(what+" by a portal link", err, "a portal link cannot change sign-in settings; sign in with your own credentials first")
		}
		link.User.Zone = "Asia/Tokyo"
		s.OK(s.Store.SetPreferences(s.Ctx, link.User))
		s.Want("the zone elsewhere", Must(s.Store.Memberships(s.Ctx, kims.Token))[1].Zone, "")

		startTwoStep(s, kims.User)
		s.Want("a password without the code", Failure(Accept(s, mailed, OnePassword)),
			"this address already has a sign-in; sign in first, then accept the invitation")
	})
}

func TestASignInTakesOverANamesakeOnlyWithItsPassword(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		session := kimInTwo(s)
		s.Customer("three", "USD", "0")
		namesake := Must(Accept(s, Invite(s, auth.Invitation{Account: "three", Email: kim, Role: billing.Viewer}), OtherPassword))
		Must(Accept(s, Invite(s, auth.Invitation{Email: kim, Role: billing.Owner}), "the staff's password"))
		for _, password := range []string{"a wrong guess", OnePassword, "the staff's password"} {
			s.Want(password, s.Store.MergeSignIn(s.Ctx, session.Token, password, "test"), "password opens no other account with this address")
		}
		s.Want("from the unconfirmed one", billing.FieldOf(s.Store.MergeSignIn(s.Ctx, namesake.Token, OnePassword, "test")), "password")
		s.OK(s.Store.MergeSignIn(s.Ctx, session.Token, OtherPassword, "test"))
		s.Want("the accounts", accountsOf(s, session), "[one:owner three:viewer two:viewer]")
		s.Want("the namesake's session", isSignedIn(s, namesake), "false")
		s.Want("its password", Failure(s.Store.SignIn(s.Ctx, kim, OtherPassword, "test")), "incorrect e-mail address or password")
	})
}

func TestAFirstOwnersResetLinkDoesNotOutliveTheirJoining(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		session := kimInTwo(s)
		s.Customer("kim", "USD", "0")
		first, reset, err := s.Store.ResetLink(s.Ctx, auth.AdminReset{Email: kim, Account: "kim"})
		s.OK(err)
		s.OK(s.Store.JoinTeam(s.Ctx, session.Token, Invite(s, auth.Invitation{Account: "kim", Email: kim, Role: billing.Owner})))
		s.Want("the link", Failure(s.Store.ResetPassword(s.Ctx, auth.LinkSubmission{Link: reset, Password: OtherPassword}, first.ID, "")), dead)
		Must(s.Store.EditAccount(s.Ctx, "kim", func(a *billing.Account) { a.Email = "other@example.com" }))
		s.Want("the owner after a correction", Must(s.Store.Team(s.Ctx, "kim")).Users[0].Email, kim)
	})
}

func TestOnlyTheStaffResetTwoStepSignIn(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		session, _ := startTwoStep(s, kimInTwo(s).User)
		id := session.User.SignInID
		s.Want("an owner", s.Store.ResetTwoStep(store.As(s.Ctx, store.Actor{Account: "one"}), "one", id), "this operation is not available to customers")
		s.Want("under another account", billing.CodeOf(s.Store.ResetTwoStep(s.Ctx, "two", id)), "not_found")
		s.OK(s.Store.ResetTwoStep(s.Ctx, "one", id))
		s.Want("the session in the other account", isSignedIn(s, session), "false")
		s.Want("a code is needed", signIn(s, OnePassword).NeedsCode, "false")

		admin := Must(s.Store.AddUser(s.Ctx, billing.User{Email: "admin@example.com", Role: billing.Owner}, OnePassword))
		startTwoStep(s, admin)
		s.Want("a colleague", billing.CodeOf(s.Store.ResetTwoStep(s.Ctx, "", admin.ID)), "not_found")
	})
}

func TestAnAddressChangesEverywhereOrNowhere(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		session := kimInTwo(s)
		ask := func(address string) error {
			return s.Store.RequestAddressChange(s.Ctx, auth.AddressChange{Session: session.Token, Address: address, Password: OnePassword})
		}
		linkTo := func(address string) billing.Secret {
			s.OK(ask(address))
			_, secret, err := s.Store.LeaseLink(s.Ctx)
			s.OK(err)
			return secret
		}
		change := func(link billing.Secret) error { return Failure(s.Store.ChangeAddress(s.Ctx, session.Token, link)) }
		s.Want("without mail", ask("new@example.com"), "this site cannot send e-mail, so it cannot confirm a new address")
		s.OK(s.Store.RegisterServer(s.Ctx, system.ServerConfig{Mail: true}))
		Must(s.Store.AddUser(s.Ctx, billing.User{Email: "admin@example.com", Role: billing.Owner}, OtherPassword))

		s.Want("a teammate's", change(linkTo("two@example.com")), "another user of your team has this address; an owner must remove them first")
		taken := linkTo("admin@example.com")
		s.Want("a confirmed one", change(taken), "this e-mail address is already used by another account")
		admin := Must(s.Store.SignIn(s.Ctx, "admin@example.com", OtherPassword, "test"))
		s.Want("another sign-in", Failure(s.Store.ChangeAddress(s.Ctx, admin.Token, taken)), dead)
		earlier := linkTo("new@example.com")
		s.Want("a replaced request", change(taken), dead)
		session = Must(s.Store.ChangePassword(s.Ctx, auth.Confirmation{User: session.User, Password: OnePassword}, OnePassword))
		s.Want("a request from before a new password", change(earlier), dead)

		link := linkTo("new@example.com")
		s.Want("a sixth request", ask("more@example.com"), store.ErrThrottled.Error())
		reset, _ := ResetByMail(s, kim)
		s.OK(change(link))
		_, _, err := s.Store.OpenLink(s.Ctx, billing.ResetLink, reset)
		s.Want("a reset at the old address", err, dead)
		s.Want("the old address", Failure(s.Store.SignIn(s.Ctx, kim, OnePassword, "test")), "incorrect e-mail address or password")
		for _, m := range Must(s.Store.Memberships(s.Ctx, Must(s.Store.SignIn(s.Ctx, "new@example.com", OnePassword, "test")).Token)) {
			s.Want("the user in "+m.Name, fmt.Sprint(m.Email, " ", m.Proved), "new@example.com true")
		}
	})
}

func TestNamesakesOfFormat9StayApart(t *testing.T) {
	const namesakes = `UPDATE users SET email = 'kim@example.com', password_hash = 'x' WHERE account_id IN ('early', 'rebate')`
	EachFormat9After(t, namesakes, func(_ *testing.T, s *Shop) {
		link, choices := ResetByMail(s, kim)
		s.Want("the accounts offered", len(choices), "2")
		session := Must(s.Store.ResetPassword(s.Ctx, auth.LinkSubmission{Link: link, Password: OnePassword}, choices[0].ID, ""))
		s.Want("the accounts opened", len(accountsOf(s, session)), "1")
		s.Want("the other is confirmed", Must(s.Store.Team(s.Ctx, choices[1].Account)).Users[0].Proved, "false")
	})
}
