package api

import (
	"fmt"
	"strings"
	"testing"

	"meterbook/billing"
	"meterbook/store/auth"
	"meterbook/store/storetest"
	"meterbook/store/system"
)

const invitations = "/accounts/acme/users/invitations"

func (s *site) accept(invitation answer) error {
	_, secret, _ := strings.Cut(invitation.Get("url").Str, "https://billing.example.com/invitation/")
	return storetest.Failure(s.Store.AcceptInvitation(s.Ctx, auth.LinkSubmission{Link: billing.Secret(secret), Password: "a long password"}))
}

func TestUsersAreInvitedChangedAndRemoved(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.Customer("acme", "USD", "0")
		s.Customer("other", "USD", "0")
		invite := call{"POST " + invitations, `{"email": "Kim@example.com", "role": "viewer"}`, 200, has{"email": `"kim@example.com"`, "mailed": "false"}}
		first := s.do(invite, "Idempotency-Key: k")
		s.Want("a replay", s.do(invite, "Idempotency-Key: k").Get("id").Raw, first.Get("id").Raw)
		s.do(call{invite.request, `{"email": "lee@example.com", "role": "viewer"}`, 409, nil}, "Idempotency-Key: k")
		resent := s.do(call{"POST " + invitations + "/" + first.Get("id").Raw + "/resend", "", 200, has{"id": first.Get("id").Raw}})
		s.do(call{"GET " + invitations, "", 200, has{"items.#.email": `["kim@example.com"]`, "items.#.url": "[]"}})
		s.Want("the old link", billing.CodeOf(s.accept(first)), "not_found")
		s.OK(s.accept(resent))

		users := s.do(call{"GET /accounts/acme/users", "", 200, has{"items.#.role": `["owner","viewer"]`, "items.#.can_sign_in": "[false,true]"}})
		owner, kim := "/users/"+users.Get("items.0.id").Raw, "/users/"+users.Get("items.1.id").Raw
		last := has{"detail": "~at least one owner"}
		s.run(
			call{invite.request, invite.body, 422, has{"detail": "~already on this team"}},
			call{"DELETE /accounts/acme" + owner, "", 422, last},
			call{"PATCH /accounts/acme" + owner, `{"role": "viewer"}`, 422, last},
			call{"PATCH /accounts/acme" + kim, `{"role": "billing"}`, 422, nil},
			call{"PATCH /accounts/other" + kim, `{"role": "owner"}`, 404, nil},
			call{"DELETE /accounts/other" + kim, "", 404, nil},
			call{"PATCH /accounts/acme" + kim, `{"role": "owner"}`, 200, has{"role": `"owner"`}},
			call{"DELETE /accounts/acme" + kim, "", 200, has{"email": `"kim@example.com"`}},
			call{"GET /accounts/nobody/users", "", 404, nil},
		)

		// A repeated request finds no newcomer under the id.
		again := s.do(invite)
		withdraw := "DELETE " + invitations + "/" + again.Get("id").Raw
		s.do(call{strings.Replace(withdraw, "acme", "other", 1), "", 404, nil})
		s.do(call{withdraw, "", 200, nil})
		s.Want("a withdrawn link", billing.CodeOf(s.accept(again)), "not_found")
		again = s.do(invite)
		s.do(call{withdraw, "", 404, nil})
		s.OK(s.accept(again))
		s.do(call{"DELETE /accounts/acme" + kim, "", 404, nil})
	})
}

func TestAnInvitationIsMailedOnceAndNeverShown(t *testing.T) {
	each(t, func(_ *testing.T, s *site) {
		s.Customer("acme", "USD", "0")
		s.OK(s.Store.RegisterServer(s.Ctx, system.ServerConfig{Mail: true}))
		for _, want := range []string{"invitation kim@example.com true", "  false"} {
			s.do(call{"POST " + invitations, `{"email": "kim@example.com", "role": "owner"}`, 200, has{"mailed": "true", "url": ""}}, "Idempotency-Key: k")
			l, secret, err := s.Store.LeaseLink(s.Ctx)
			s.OK(err)
			s.Want("the mail", fmt.Sprint(l.Purpose, " ", l.Email, " ", secret != ""), want)
			s.OK(s.Store.LinkMailed(s.Ctx, l.ID))
		}
	})
}

func TestAPortalLinkLeadsOnlyHereAndBackToAWebPage(t *testing.T) {
	t.Parallel()
	s := serve(storetest.SQLite(t, april))
	s.Customer("acme", "USD", "0")
	for field, values := range map[string][]string{
		"next":       {"//example.com", `/\example.com`, "https://example.com/", "bills", "/\t/example.com", "/" + strings.Repeat("a", 2000)},
		"return_url": {"javascript:alert(1)", "/bills", "https://me:secret@example.com/", "https://", "https://example.com/\r\n"},
		"email":      {"Kim <kim@example.com>", "kim"},
	} {
		for _, value := range values {
			s.do(call{"POST /accounts/acme/portal-links", fmt.Sprintf(`{%q: %q}`, field, value), 422, has{"detail": "~" + field}})
		}
	}
}
