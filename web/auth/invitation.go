package auth

import (
	"net/url"

	"meterbook/billing"
	view "meterbook/views/auth"
	"meterbook/web/page"
)

// invitationForm offers the way to accept that fits: the visitor's session, the address's sign-in, or a new one.
func invitationForm(c *page.Context, m billing.Membership, provider string) error {
	token := page.ID[billing.Secret](c, "token")
	known, err := c.Store.InvitedSignIn(c.Ctx, token)
	if err != nil {
		return err
	}
	u := c.Page.User
	isInvitee := len(c.Page.Accounts) > 0 && u.Email == m.Email && (known.ID == 0 || known.SignIn() == u.SignIn())
	switch {
	case known.ID != 0 && (known.IsStaff() || m.IsStaff()):
		return c.Show(view.InvitationAcrossTeams(c.Page, m))
	case isInvitee && !m.IsStaff():
		return c.Show(view.InvitationSignedIn(c.Page, m))
	case known.ID != 0:
		return c.Show(view.InvitationKnown(c.Page, m, known))
	}
	return c.Show(view.Invitation(c.Page, m, token, provider))
}

func join(c *page.Context) error {
	token := page.ID[billing.Secret](c, "token")
	if err := c.Store.JoinTeam(c.Ctx, c.Session(), token); err != nil {
		c.Page.URL = &url.URL{Path: "/invitation/" + string(token)}
		return c.Again(err, link{purpose: billing.InvitationLink}.form)
	}
	return c.Done("/", "invitation.joined")
}
