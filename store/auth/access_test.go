package auth_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/store"
	"meterbook/store/auth"
	. "meterbook/store/internal/scenario"
	. "meterbook/store/storetest"
)

func TestTheLastOwnerStaysWhenTwoLeaveAtOnce(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		for round := range 10 {
			account := billing.AccountID(fmt.Sprint("a", round))
			s.Customer(account, "USD", "0")
			s.OK(s.Exec(fmt.Sprintf(`INSERT INTO users (account_id, email, role, created_at) VALUES ('%s', 'second@example.com', 'owner', 1)`, account)))
			owners := Must(s.Store.Team(s.Ctx, account)).Users
			refused := AtOnce(2, func(i int) error {
				if i == round%3 {
					return s.Store.SetRole(s.Ctx, account, owners[i].ID, billing.Viewer)
				}
				return s.Store.RemoveUser(s.Ctx, account, owners[i].ID)
			})
			s.Want("the refusals", refused, "[a team needs at least one owner; make someone else an owner first]")
		}
	})
}

func TestALinkThatWasNotMailedVerifiesNoAddress(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		s.Customer("squatter", "USD", "0")
		s.Customer("kim", "USD", "0")
		Must(Accept(s, Invite(s, auth.Invitation{Account: "squatter", Email: kim, Role: billing.Owner}), OnePassword))

		link, choices := ResetByMail(s, kim)
		s.Want("the accounts offered", len(choices), "2")
		answer := auth.LinkSubmission{Link: link, Password: OtherPassword}
		stranger := Must(s.Store.Team(s.Ctx, "squatter")).Users[0]
		s.Want("a user who was not offered", Failure(s.Store.ResetPassword(s.Ctx, answer, stranger.ID, "")),
			"user is missing")
		Must(s.Store.ResetPassword(s.Ctx, answer, choices[0].ID, ""))
		s.Want("where Kim's password leads", Must(s.Store.SignIn(s.Ctx, kim, OtherPassword, "test")).User.Account, "kim")
		s.Want("where the squatter's leads", Must(s.Store.SignIn(s.Ctx, kim, OnePassword, "test")).User.Account, "squatter")
		_, choices = ResetByMail(s, kim)
		s.Want("what a proved address is offered", fmt.Sprint(len(choices), " ", choices[0].Account), "1 kim")

		mailed := Invite(s, auth.Invitation{Email: kim, Role: billing.Support, Mailed: true})
		s.Want("proving it again", Failure(Accept(s, mailed, "a third password")),
			"this e-mail address is already used by another account")
		shown := Invite(s, auth.Invitation{Email: kim, Role: billing.Support})
		s.Want("one password for two", Failure(Accept(s, shown, OtherPassword)),
			"password is already used for another account with this e-mail address; choose a different one")
	})
}

func TestLinksExpireWorkOnceAndEndWithTheirInviter(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		s.Customer("acme", "USD", "0")
		link := Invite(s, auth.Invitation{Account: "acme", Email: "a@example.com", Role: billing.Owner})
		s.Want("of three at once, refused", len(AtOnce(3, func(int) error {
			return Failure(Accept(s, link, OnePassword))
		})), "2")

		inviter := Must(s.Store.SignIn(s.Ctx, "a@example.com", OnePassword, "test"))
		link = Invite(s, auth.Invitation{Account: "acme", Email: "b@example.com", Role: billing.Owner, By: inviter.User.ID})
		s.OK(s.Store.SetRole(s.Ctx, "acme", inviter.User.ID, billing.Viewer))
		s.Want("a demoted owner's invitation", Failure(Accept(s, link, OnePassword)), dead)

		link = Invite(s, auth.Invitation{Account: "acme", Email: "b@example.com", Role: billing.Viewer})
		_, reset, err := s.Store.ResetLink(s.Ctx, auth.AdminReset{Email: "a@example.com"})
		s.OK(err)
		s.Want("a link for something else", Failure(Accept(s, reset, OnePassword)), dead)
		s.OK(s.Exec(`UPDATE links SET expires_at = expires_at - 3600000001`)) // An hour passes.
		s.Want("an old reset",
			Failure(s.Store.ResetPassword(s.Ctx, auth.LinkSubmission{Link: reset, Password: OtherPassword},
				inviter.User.ID, "")), dead)
		s.OK(s.Exec(`UPDATE links SET expires_at = expires_at - 601200000000`)) // And the rest of a week.
		s.Want("an old invitation", Failure(Accept(s, link, OnePassword)), dead)

		s.OK(s.Store.RemoveUser(s.Ctx, "acme", inviter.User.ID))
		_, signedIn, err := s.Store.SessionUser(s.Ctx, inviter.Token)
		s.Want("a removed user is signed in", fmt.Sprint(signedIn, err), "false <nil>")
		customer := store.As(s.Ctx, store.Actor{Account: "acme"})
		s.Want("the staff, to a customer", billing.CodeOf(Failure(s.Store.Team(customer, ""))), "not_found")
	})
}

func TestGuessingIsThrottledAlikeForKnownAndUnknownAddresses(t *testing.T) {
	t.Parallel()
	s := SQLite(t, At("04-01"))
	Must(s.Store.AddUser(s.Ctx, billing.User{Email: "known@example.com", Role: billing.Owner}, OnePassword))
	for _, email := range []string{"known@example.com", "unknown@example.com"} {
		wrong := AtOnce(12, func(int) error {
			if _, err := s.Store.SignIn(s.Ctx, email, OtherPassword, "guesser"); !errors.Is(err, store.ErrThrottled) {
				return err
			}
			return nil
		})
		s.Want("guesses checked for "+email, len(wrong), "10")
		s.Want("the right password", Failure(s.Store.SignIn(s.Ctx, email, OnePassword, "guesser")),
			store.ErrThrottled.Error())
	}
	Must(s.Store.SignIn(s.Ctx, "known@example.com", OnePassword, "its owner"))
}

func TestAResetNeedsTheSecondStepUnlessTheOperatorRemovesIt(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		u := Must(s.Store.AddUser(s.Ctx, billing.User{Email: "admin@example.com", Role: billing.Owner}, OnePassword))
		_, codes := startTwoStep(s, u)
		link, _ := ResetByMail(s, "admin@example.com")
		answer := auth.LinkSubmission{Link: link, Password: OtherPassword}
		s.Want("a mailbox alone", Failure(s.Store.ResetPassword(s.Ctx, answer, u.ID, "")),
			"code is incorrect or has already been used")
		Must(s.Store.ResetPassword(s.Ctx, answer, u.ID, string(codes[0])))

		var err error
		_, answer.Link, err = s.Store.ResetLink(s.Ctx, auth.AdminReset{Email: u.Email, RemoveTwoStep: true})
		s.OK(err)
		Must(s.Store.ResetPassword(s.Ctx, answer, u.ID, ""))
		s.Want("a code is needed", Must(s.Store.SignIn(s.Ctx, "admin@example.com", OtherPassword, "test")).NeedsCode,
			"false")
	})
}

func TestTheDatabaseRefusesToChangeTheAuditLog(t *testing.T) {
	Each(t, At("04-01"), func(t *testing.T, s *Shop) {
		s.Customer("acme", "USD", "0")
		for _, statement := range []string{`UPDATE audit SET actor = 'nobody'`, `DELETE FROM audit`} {
			s.Want(statement+" is refused", strings.Contains(fmt.Sprint(s.Exec(statement)), "only appends"), "true")
		}
	})
}
